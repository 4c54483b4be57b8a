export { call } from './call.ts';
export { markChanged } from './changes.ts';
export {
  type CodePlace,
  copyText,
  openCode,
  openInEditor,
  pickPath,
  pickPaths,
  showInFolder,
} from './host.ts';
export { type JobRecord, isActive, runJob, useJob, useJobs } from './jobs.ts';
export { navigate, openWorkspace, setParams, useParams, useWorkspace } from './navigation.ts';
export { type Query, useQuery } from './query.ts';
export { showError, showToast } from './toasts.ts';
export { defineView } from './view.ts';
