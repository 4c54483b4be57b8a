export const ASSET_EXTENSIONS = [
  'png|jpe?g|gif|webp|avif|svg|ico|bmp|ktx2?|basis|dds|hdr|exr|tga',
  'woff2?|ttf|otf|eot',
  'mp3|mp4|m4a|ogg|wav|webm|flac',
  'glb|gltf|obj|fbx|stl|ply|drc|bin|wasm',
  'glsl|vert|frag|wgsl|json|csv|pdf',
].join('|');

const ASSET_URL = new RegExp(
  String.raw`^[^\s"'<>*{}]*[^\s"'<>*{}/.]\.(${ASSET_EXTENSIONS})([?#]\S*)?$`,
  'i',
);

/** A string that reads as the address of an image, font, model or data file. */
export function isAssetUrl(text: string): boolean {
  return text.length < 500 && !/^(data:|\.[^./])/.test(text) && ASSET_URL.test(text);
}

export function isRemote(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** The assets that a style sheet, in CSS or a language like it, names with `url()`. */
export function urlsInStyles(styles: string): string[] {
  const code = styles.replace(/\/\*[^]*?(\*\/|$)/g, '');
  const urls = Array.from(code.matchAll(/url\(\s*["']?([^"'()\s]+)/g), ([, url = '']) => url);
  return urls.filter(isAssetUrl);
}
