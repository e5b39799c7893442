// Dragging pans the diagram. The wheel and a pinch zoom it.

const DRAG_PIXELS = 4; // a click may move the pointer this far

// Gives a function that says whether the last press was a drag, and so no click.
function gestures(canvas, { pan, zoom }) {
  const pointers = new Map(); // where each one that is down was last seen
  let dragged = 0;

  // The middle of the first two pointers, and how far they are apart.
  function grip() {
    const [first, second = first] = pointers.values();
    const spread = Math.hypot(first.x - second.x, first.y - second.y);
    return { x: (first.x + second.x) / 2, y: (first.y + second.y) / 2, spread };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) {
      pointers.clear();
      dragged = 0;
    }
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });
  addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId) || !event.buttons) return;
    const before = grip();
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const now = grip();
    dragged += Math.hypot(now.x - before.x, now.y - before.y);
    if (dragged <= DRAG_PIXELS && pointers.size === 1) return;
    pan(before.x - now.x, before.y - now.y);
    if (before.spread && now.spread) zoom(now.spread / before.spread, now.x, now.y);
  });
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.clientX, event.clientY);
  }, { passive: false });
  return () => dragged > DRAG_PIXELS;
}
