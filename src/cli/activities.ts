/** A count that goes on rising is worth a line this often. */
const REPEAT_MS = 20_000;

/** Gives a function that prints each activity, but seldom one that differs from the last only after its colon. */
export function activityPrinter(say: (text: string) => void): (activity: string) => void {
  let last = { activity: '', at: 0 };
  const headOf = (text: string): string => text.replace(/: .*/, '');
  return (activity) => {
    const isCount = headOf(activity) === headOf(last.activity);
    if (activity === last.activity || (isCount && Date.now() - last.at < REPEAT_MS)) return;
    last = { activity, at: Date.now() };
    say(`${activity}…`);
  };
}
