import { intercept } from './real.ts';

const shadowRoots: WeakRef<ShadowRoot>[] = [];

export function installAnimations(): void {
  intercept(Element.prototype, 'attachShadow', (call) => {
    const root = call() as ShadowRoot;
    shadowRoots.push(new WeakRef(root));
    return root;
  });
}

function liveAnimations(): Animation[] {
  const roots = [document, ...shadowRoots.map((root) => root.deref())];
  return roots.flatMap((root) => root?.getAnimations() ?? []);
}

/**
 * Moves CSS, Web and SVG animations on by hand. The engine stops the document's timeline, so
 * between calls they stand still. Returns whether any is running.
 */
export function advanceAnimations(milliseconds: number): boolean {
  const running = liveAnimations().filter(
    ({ playState, timeline }) => playState === 'running' && timeline instanceof DocumentTimeline,
  );
  for (const animation of running) {
    const rate = animation.playbackRate;
    const next = Number(animation.currentTime ?? 0) + milliseconds * rate;
    const end = Number(animation.effect?.getComputedTiming().endTime ?? 0);
    if (rate > 0 ? next >= end : rate < 0 && next <= 0) animation.finish();
    else animation.currentTime = next;
  }
  const drawings = svgAnimationRoots();
  for (const drawing of drawings) {
    if (!drawing.animationsPaused()) {
      drawing.pauseAnimations();
      drawing.setCurrentTime(0);
    }
    drawing.setCurrentTime(drawing.getCurrentTime() + milliseconds / 1000);
  }
  return running.length + drawings.size > 0;
}

function svgAnimationRoots(): Set<SVGSVGElement> {
  const animators = document.querySelectorAll<SVGElement>(
    'animate, animateTransform, animateMotion',
  );
  return new Set([...animators].flatMap(({ ownerSVGElement }) => ownerSVGElement ?? []));
}

let caretSheet: CSSStyleSheet | undefined;

export function hideCaret(): void {
  if (!caretSheet) {
    caretSheet = new CSSStyleSheet();
    caretSheet.replaceSync('* { caret-color: transparent !important; }');
  }
  if (!document.adoptedStyleSheets.includes(caretSheet))
    document.adoptedStyleSheets.push(caretSheet);
}
