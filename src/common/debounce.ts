export interface Debounced {
  (): void;
  cancel(): void;
}

/** Runs `action` once the calls have paused for `ms`. */
export function debounce(action: () => void, ms: number): Debounced {
  let timer: NodeJS.Timeout | undefined;
  const cancel = (): void => clearTimeout(timer);
  const schedule = (): void => {
    cancel();
    timer = setTimeout(action, ms);
  };
  return Object.assign(schedule, { cancel });
}
