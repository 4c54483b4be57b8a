import { create } from 'zustand';

export type Params = Readonly<Record<string, string | undefined>>;

export interface Route {
  readonly view: string;
  readonly workspace: string | undefined;
  readonly params: Params;
}

export const HOME_VIEW = 'welcome';

/** The address holds the whole route, as `#/<view>?workspace=…&<param>=…`. */
function readRoute(): Route {
  const { pathname, searchParams } = new URL(location.hash.slice(1) || '/', 'http://route');
  const { workspace, ...params } = Object.fromEntries(searchParams);
  return { view: pathname.slice(1) || HOME_VIEW, workspace, params };
}

function hashOf({ view, workspace, params }: Route): string {
  const pairs = Object.entries({ workspace, ...params }).filter(([, value]) => value !== undefined);
  return `#/${view}?${new URLSearchParams(pairs as [string, string][])}`;
}

export const useRoute = create<Route>(readRoute);
window.addEventListener('popstate', () => useRoute.setState(readRoute()));

function go(route: Route, replace: boolean): void {
  const hash = hashOf(route);
  if (replace || hash === location.hash) history.replaceState(null, '', hash);
  else history.pushState(null, '', hash);
  useRoute.setState(readRoute());
}

/** Shows a view of the open workspace: `navigate('ledger', { entry: id })`. */
export function navigate(view: string, params: Params = {}): void {
  go({ view, params, workspace: useRoute.getState().workspace }, false);
}

export function openWorkspace(workspace: string | undefined, view = 'overview'): void {
  go({ view, workspace, params: {} }, false);
}

/** Changes parameters of the current view, such as its selection, with no step in the history. */
export function setParams(changes: Params): void {
  const route = useRoute.getState();
  go({ ...route, params: { ...route.params, ...changes } }, true);
}

export function useParams(): Params {
  return useRoute((route) => route.params);
}

/** The open workspace's folder. The shell shows a workspace view only when there is one. */
export function useWorkspace(): string {
  return useRoute((route) => route.workspace) ?? '';
}
