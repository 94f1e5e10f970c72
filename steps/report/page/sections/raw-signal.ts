// A read's whole raw signal, which zooms by dragging or by its buttons.
import { grouped } from '../../../lib/wording.ts';
import { squiggle, SQUIGGLE_MARGINS, widened } from '../plots/squiggle.ts';
import type { Span } from '../data.ts';
import { button, toolbar } from '../ui/controls.ts';
import { element } from '../ui/dom.ts';
import { liveFigure } from '../ui/figure.ts';
import type { ReadRecord, ReadSignal } from '../view-api.ts';

const FEWEST_SAMPLES = 20;
const SHORTEST_DRAG = 6;

/** Calls `zoom` with the dragged stretch, as shares of the plot's width. */
function onDrag(canvas: HTMLElement, zoom: (from: number, to: number) => void): void {
  const band = element('div.drag');
  const pixelOf = ({ clientX }: PointerEvent): number =>
    clientX - canvas.getBoundingClientRect().left;
  const { marginLeft, marginRight } = SQUIGGLE_MARGINS;
  const shareOf = (pixel: number): number =>
    (pixel - marginLeft) / (canvas.clientWidth - marginLeft - marginRight);
  let start: number | undefined;
  canvas.classList.add('zoomable');
  canvas.onpointerdown = (event) => {
    start = pixelOf(event);
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (start === undefined) return;
    band.style.left = `${Math.min(start, pixelOf(event))}px`;
    band.style.width = `${Math.abs(start - pixelOf(event))}px`;
    canvas.append(band);
  };
  canvas.onpointerup = (event) => {
    const [from, to] = [start ?? pixelOf(event), pixelOf(event)].sort((a, b) => a - b);
    if (to! - from! >= SHORTEST_DRAG) zoom(shareOf(from!), shareOf(to!));
  };
  canvas.onlostpointercapture = () => {
    start = undefined;
    band.remove();
  };
}

export function rawSignal(
  read: ReadRecord,
  signal: ReadSignal,
): { node: HTMLElement; zoomTo: (span: Span) => void } {
  const { length } = signal.raw;
  let span: Span = [0, length];

  function show([from, to]: Span): void {
    const size = Math.min(length, Math.max(FEWEST_SAMPLES, Math.round(to - from)));
    const start = Math.max(0, Math.min(length - size, Math.round(from)));
    span = [start, start + size];
    redraw();
  }
  const zoomTo = (target: Span): void => show(widened(target, 0.15, length));
  function zoom(from: number, to: number): void {
    const size = span[1] - span[0];
    show([span[0] + from * size, span[0] + to * size]);
  }

  const { tail } = read;
  const buttons = [
    button('Whole read', () => show([0, length]), 'chip'),
    tail && tail[1] <= length && button('Tail', () => zoomTo(tail), 'chip'),
    button('Zoom in', () => zoom(0.25, 0.75), 'chip'),
    button('Zoom out', () => zoom(-0.5, 1.5), 'chip'),
    button('Earlier', () => zoom(-0.4, 0.6), 'chip'),
    button('Later', () => zoom(0.4, 1.4), 'chip'),
  ];
  const duration = signal.sampleRate > 0 ? `, ${(length / signal.sampleRate).toFixed(1)} s` : '';
  const { node, redraw } = liveFigure({
    title: 'Raw signal',
    subject: read.readname,
    caption: `${grouped(length)} samples${duration}. Drag across the plot to zoom in.`,
    controls: toolbar(element('div.chips', ...buttons)),
    draw: (width) => squiggle(read, signal, { span, width, document }),
  });
  onDrag(node.querySelector('.canvas')!, zoom);
  return { node, zoomTo };
}
