// Keeps the headings of an EPD's results in view. CSS can make them stick only where their table
// does not scroll sideways, so elsewhere they are moved along.
"use strict";

for (const table of document.querySelectorAll("table.modules")) {
  const box = table.parentElement;
  const follow = () => {
    const isWide = table.offsetWidth > box.clientWidth,
      { top, height } = table.getBoundingClientRect();
    box.classList.toggle("scroll", isWide);
    const shift = isWide ? Math.max(0, Math.min(-top, height - table.tHead.offsetHeight)) : 0;
    table.style.setProperty("--shift", `${shift}px`);
  };
  for (const event of ["scroll", "resize"]) addEventListener(event, follow, { passive: true });
  follow();
}
