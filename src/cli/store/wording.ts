export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

export const HOW_TO_MEND = '`jsonlane store index FOLDER NAME` rebuilds what is missing or damaged';
