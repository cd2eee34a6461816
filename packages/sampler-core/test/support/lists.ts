export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Of the warnings of a result or an answer. */
export const codes = ({ warnings }) => warnings.map(({ code }) => code);
