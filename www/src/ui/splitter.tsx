const [LEAST, MOST, STEP] = [20, 70, 4];

/** Sets the side panel's share of the window's width, in per cent. */
export function Splitter({ share, onChange }: { share: number; onChange: (share: number) => void }) {
  const set = (next: number) => onChange(Math.round(Math.max(LEAST, Math.min(MOST, next)) * 10) / 10);
  return (
    <hr
      class="splitter"
      tabIndex={0}
      aria-label="Width of the side panel"
      aria-orientation="vertical"
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      aria-valuenow={share}
      onKeyDown={({ key }) => set(share + (key === "ArrowLeft" ? STEP : key === "ArrowRight" ? -STEP : 0))}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX }) => {
        if (currentTarget.hasPointerCapture(pointerId)) set(100 - (100 * clientX) / innerWidth);
      }}
    />
  );
}
