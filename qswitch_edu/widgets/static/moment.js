// What is known at one phase of one slot. Every picture reads it here, so that they cannot disagree.

export const [ALLOCATE, LINK, SWAP, AGE] = [0, 1, 2, 3];
export const PHASE_NAMES = ["allocate", "link", "swap", "age"];

// How a view is arranged.
export const inRows = (data) => data.layout === "rows";
export const shows = (data, part) => data.parts.includes(part);

// The ways to say one of wording.py's phrases, longest first.
export const phrase = (data, name, value) => data.phrases[name].map((words) => words.replace("{}", value));

export const hasQueues = (lane) => lane.measure === "backlog";
export const starredLabel = (data, lane, request) => data.labels[request] + (lane.stars?.includes(request) ? "★" : "");

// A frame's registers, in runs of adjacent ones that were allocated to the same request.
export function blocksOf(frame, phase) {
  const blocks = [];
  for (const [position, request, user, fate, lentTo, before = 0] of frame.registers) {
    const kept = phase >= SWAP && fate === "kept";
    const waited = kept && phase === AGE ? before + 1 : before;
    const told = phase >= SWAP ? !kept : phase === LINK && (fate === "failed" || fate === "no-job");
    const state = told ? fate : waited ? "held" : phase === ALLOCATE ? "waiting" : "holding";
    const last = blocks.at(-1);
    if (last?.request !== request || last.position + last.registers.length !== position) blocks.push({ request, position, registers: [] });
    blocks.at(-1).registers.push({ position, user, state, lentTo: phase >= SWAP ? lentTo : null, before, waited, kept });
  }
  return blocks;
}

export function momentOf(lane, slot, phase) {
  const frame = lane.frames[slot - 1];
  const time = phase === AGE ? slot : slot - 1; // the row of `ages` on show
  return {
    slot, phase, frame, time,
    ages: (phase === AGE && frame.ages_after) || lane.ages[time],
    blocks: blocksOf(frame, phase),
    served: phase >= SWAP ? frame.served : [],
    arrived: (phase === AGE && frame.arrived) || [],
    tallies: lane.tallies?.[phase >= LINK ? slot : slot - 1],
  };
}
