import { z } from 'zod';

const globs = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).optional().meta({ description, valueName: 'glob' });

/** For taking an app in from a HAR file or a URL. */
export const recordingFields = {
  app: z.string().optional().meta({
    description: 'the address or host of the app, where a recording holds several pages',
    valueName: 'address',
  }),
  signIn: z
    .boolean()
    .optional()
    .describe('for a URL: open a window to sign in and click around in, until you close it'),
  storageState: z.string().optional().meta({
    description: 'for a URL: cookies and storage that Playwright saved, to open the app with',
    valueName: 'file',
  }),
  public: globs("recorded paths that are the app's own files, and go into the build"),
  private: globs("recorded paths that are someone's data, and stay out of the build"),
};
