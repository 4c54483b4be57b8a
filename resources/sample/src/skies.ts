export const SKIES = {
  Noon: { zenith: '#2468c4', horizon: '#a9d8f2', water: '#136f9c', sun: '#fff6e0', beam: 0 },
  Dusk: { zenith: '#2b2f6b', horizon: '#f59a6b', water: '#1d4470', sun: '#ffbe8a', beam: 0.3 },
  Night: { zenith: '#050a1c', horizon: '#1f3560', water: '#0a1c38', sun: '#6f88c9', beam: 0.6 },
};

export type SkyName = keyof typeof SKIES;
export type Sky = (typeof SKIES)[SkyName];
