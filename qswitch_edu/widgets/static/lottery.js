// A policy's random draw: the options side by side, as wide as they are likely, and a needle.
import { fitting, label, shape, textWidth } from "./dom.js";

export function drawLotteries(lotteries, { width, top, height }) {
  const room = width / lotteries.length;
  return lotteries.map(({ titles, options }, i) => {
    const words = fitting(titles, room * 0.45, 12);
    const left = i * room + (words ? textWidth(words, 12) + 7 : 0);
    const span = (i + 1) * room - left - (i < lotteries.length - 1 ? 10 : 1);
    const middle = top + height / 2;
    let [x, needle] = [left, left];
    const parts = options.map(([option, chance, drawn]) => {
      const [start, wide] = [x, chance * span];
      x += wide;
      if (drawn) needle = start + wide / 2;
      return shape("g", { class: drawn ? "qs-option qs-drawn" : "qs-option" },
        shape("title", {}, `${option}: probability ${chance.toFixed(2)}`),
        shape("rect", { x: start + 0.75, y: top, width: Math.max(1, wide - 1.5), height, rx: 3 }),
        label(start + wide / 2, middle, "", fitting([option, option.replace(/sizes? /, "")], wide - 3, 12, true)));
    });
    return shape("g", { class: "qs-lottery" }, label(i * room, middle, "qs-note qs-start", words), parts,
      shape("path", {
        class: "qs-needle", d: `M${needle} ${top + height - 1}l5 7h-10z`,
        style: `--qs-left:${left - needle}px;--qs-right:${left + span - needle}px`,
      }));
  });
}
