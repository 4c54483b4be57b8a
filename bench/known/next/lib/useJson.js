import { useEffect, useState } from 'react';

export function useJson(url) {
  const [result, setResult] = useState({});
  useEffect(() => {
    let isCurrent = true;
    async function load() {
      try {
        const response = await fetch(url);
        if (!response.ok) throw new Error(`${url} answered ${response.status}`);
        const data = await response.json();
        if (isCurrent) setResult({ data });
      } catch (error) {
        if (isCurrent) setResult({ error });
      }
    }
    load();
    return () => {
      isCurrent = false;
    };
  }, [url]);
  return result;
}
