// An event's id starts with its time, so ids are in the order of time. `events.lua` makes them.

const TIME_DIGITS = 12;

export const EVENT_ID = /^[\da-f]{22}$/;

export const timeOfEvent = (id: string): number => parseInt(id.slice(0, TIME_DIGITS), 16);

/** It precedes the ids from this time on, and follows all others. */
export const idAt = (time: number): string => Math.max(time, 0).toString(16).padStart(TIME_DIGITS, '0');
