import { create } from 'zustand';

export const useChecksFilter = create(() => ({ onlyNew: false, search: '' }));
