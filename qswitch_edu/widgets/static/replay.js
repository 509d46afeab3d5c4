// The game on a page with no Python. Python has recorded what would become of each request in each
// slot, so all that is left is to look the moves up and count the ages.

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

function frameOf(record, t, requests) {
  const frames = requests.length ? requests.map((request) => record.if_picked[request][t]) : [record.if_idle];
  return {
    ...frames[0],
    registers: frames.flatMap((frame) => frame.registers).map(([, ...rest], position) => [position, ...rest]),
    served: frames.flatMap((frame) => frame.served),
    outcomes: Object.assign({}, ...frames.map((frame) => frame.outcomes)),
    words: frames[0].words.map((words, phase) => (frames.length > 1 ? ["", frames.flatMap((frame) => frame.words[phase]).join(" ")] : words)),
  };
}

// The game's data after these moves, as Python would have sent it.
export function replay(record, moves, justPlayed) {
  const frames = moves.map((requests, t) => frameOf(record, t, requests.toSorted((a, b) => a - b)));
  const ages = [record.lane.ages[0]];
  for (const { served } of frames) ages.push(ages.at(-1).map((age, request) => (served.includes(request) ? 1 : age + 1)));
  const scores = ages.map((now, t) => mean(t ? ages.slice(1, t + 1).flat() : now));
  const [you, ...rivals] = record.players;
  return {
    ...record,
    lane: { ...record.lane, frames, ages, mean: ages.map(mean), tallies: null },
    players: [{ ...you, scores }, ...rivals],
    result: `Your average age was ${scores.at(-1).toFixed(2)}.`,
    just_played: justPlayed,
  };
}
