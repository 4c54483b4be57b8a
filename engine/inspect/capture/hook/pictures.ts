import { HOOK_LIMITS } from './api.ts';
import { DRAW_SIDE, TEXTURE_SIDE, shrink } from './canvases.ts';
import type { ContextRecord } from './context.ts';
import { samplersOf, targetsOf } from './describe-pass.ts';
import { pictureOfTarget, pictureOfTexture } from './read-image.ts';
import { isPictured, settings } from './recorder.ts';
import type { PassRecord } from './records.ts';

/** A texture is pictured once in a frame, and again only after something has written to it. */
export function forgetWrittenTextures({ frame }: ContextRecord, pass: PassRecord): void {
  if (!frame.textureShots) return;
  for (const { attachment } of targetsOf(pass)) frame.textureShots.delete(attachment.image);
}

function pictureBindings(context: ContextRecord, pass: PassRecord): PassRecord['shots'] {
  const shots = new Map<string, OffscreenCanvas | undefined>();
  const known = (context.frame.textureShots ??= new Map());
  for (const { role, texture } of samplersOf(pass)) {
    if (!known.has(texture)) known.set(texture, pictureOfTexture(context, texture, TEXTURE_SIDE));
    shots.set(role, known.get(texture));
  }
  for (const [index, { role, point, attachment }] of targetsOf(pass).entries()) {
    const side = index === 0 ? DRAW_SIDE : TEXTURE_SIDE;
    shots.set(role, pictureOfTarget(context, point, attachment, side));
  }
  return shots;
}

export function takePictures(context: ContextRecord, pass: PassRecord): void {
  if (pass.drawsBefore >= HOOK_LIMITS.pictures || !isPictured(context.drawnFrames)) return;
  const { canvas } = context.gl;
  if (!pass.framebuffer && canvas.width > 0 && canvas.height > 0) {
    pass.canvasShot = shrink(canvas, DRAW_SIDE);
  }
  if (settings.pictures === 'all') pass.shots = pictureBindings(context, pass);
  forgetWrittenTextures(context, pass);
}
