// What is known at one phase of one slot. Every picture reads it here, so that they cannot disagree.

export const [ALLOCATE, LINK, SWAP, AGE] = [0, 1, 2, 3];
export const PHASE_NAMES = ["allocate", "link", "swap", "age"];

// A frame's registers, grouped by the request that they were allocated to.
export function blocksOf(frame, phase) {
  const blocks = [];
  for (const [position, request, user, fate, lentTo] of frame.registers) {
    const made = fate === "failed" ? "failed" : "holding";
    const state = phase === ALLOCATE ? "waiting" : phase === LINK ? made : fate;
    if (blocks.at(-1)?.request !== request) blocks.push({ request, position, registers: [] });
    blocks.at(-1).registers.push({ position, user, state, lentTo: phase >= SWAP ? lentTo : null });
  }
  return blocks;
}

export function momentOf(lane, slot, phase) {
  const frame = lane.frames[slot - 1];
  const time = phase === AGE ? slot : slot - 1; // the row of `ages` on show
  return {
    slot, phase, frame, time,
    ages: lane.ages[time],
    blocks: blocksOf(frame, phase),
    served: phase >= SWAP ? frame.served : [],
    tallies: lane.tallies?.[phase >= LINK ? slot : slot - 1],
  };
}
