const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' };
const seconds = new Intl.DateTimeFormat('en-GB', CLOCK);
const milliseconds = new Intl.DateTimeFormat('en-GB', { ...CLOCK, fractionalSecondDigits: 3 });
const minutes = new Intl.DateTimeFormat('en-GB', { ...CLOCK, second: undefined });
const day = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short' });

export const number = (value) => value.toLocaleString('en');

export const minute = (date) => minutes.format(date);

/** In the browser's time zone, with the day unless that is today. */
export function time(at, exact = false) {
  const date = new Date(at);
  const clock = (exact ? milliseconds : seconds).format(date);
  return date.toDateString() === new Date().toDateString() ? clock : `${day.format(date)} ${clock}`;
}
