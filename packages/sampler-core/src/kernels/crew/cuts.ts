// How the call of each WebAssembly kernel is cut into slices. A kernel that is not listed always runs whole.
//
// Each of its arguments has a role:
//
//   .        the same in every slice
//   count    the number of elements, which is what is cut. After `first` it is their end, and no address is moved
//   rank     the length of the levels' vectors
//   starts   where each element's entries start. Slices get equal shares of the entries
//   v        a vector with one value for each element. w has `rank`, i has a 32-bit integer, and d 8 bytes. 0 stays 0
//   =k, +k   k sums that it sets or adds to. Each slice has its own, and they are added up in order
//   scratch  zeroed room for each slice. Its length, and any k that is left out, are the call's last arguments
//   stream   a random stream. Each slice gets one that is seeded from it

export interface Cut {
  roles: string;
  /** Roughly, in nanoseconds for an element and for an entry. */
  cost: [element: number, entry?: number];
  /** The cost is multiplied by this power of `rank` + 2. It is 1 unless it is given. */
  power?: number;
  /** Joins what the slices return. It may get one result several times. */
  join?: (...results: number[]) => number;
}

const elementwise = (roles: string, cost = 0.8): Cut => ({ roles: `count ${roles}`, cost: [cost] });
const PLAIN_LEVELS = 'count starts i . v . . . . v v v';

export const CUTS: Record<string, Cut> = {
  gather: { roles: 'count starts . . v v', cost: [2, 0.5] },
  gatherWeighted: { roles: 'count starts . . . v v', cost: [2, 0.7] },
  gatherShort: { roles: 'count starts . . v v', cost: [2, 0.4] },
  scatter: { roles: 'count starts . v + .', cost: [2, 0.8] },
  gatherRows: { roles: 'count starts . . . . . v . . .', cost: [2, 1] },
  scatterRows: { roles: 'count starts . . . . . v . + . .', cost: [2, 1] },
  pick: elementwise('i . v'),

  copy: elementwise('v v'),
  addParts: elementwise('. v . v', 3),
  fillFrom: elementwise('. v', 0.5),
  multiply: elementwise('v v v'),
  scale: elementwise('. v'),
  addScaled: elementwise('v . v v'),
  dot: elementwise('v v =1'),
  addScalar: elementwise('v . v'),
  addMultiple: elementwise('. . v v'),
  addProducts: elementwise('. v v v'),
  divide: elementwise('v v v', 1.5),
  inverseRoot: elementwise('v', 4),
  subtractLog: elementwise('v v', 7),
  clamp: elementwise('. v'),
  choose: elementwise('. v v'),
  chooseEach: elementwise('v v v'),
  sumLogs: elementwise('v =1', 2),
  addTerm: elementwise('i d . v v'),
  sumTerm: elementwise('i d v + .'),

  shrink: elementwise('v . . v v v', 4),
  groupLogLikelihood: elementwise('i v v . . +1', 4),
  scaleGroups: { roles: 'count starts v . .', cost: [1, 0.8] },
  groupSquares: { roles: 'count starts . v', cost: [1, 0.8] },
  shrinkLevels: { roles: 'count starts v v . .', cost: [1, 0.8] },

  exponentiate: { ...elementwise('v . v', 8), join: Math.max },
  multiplyRows: elementwise('i . i . i . v v', 2),
  sumProducts: { roles: 'count starts . . . . . v v + .', cost: [2, 1] },
  poissonProducts: elementwise('v v v v v v v', 2),
  logisticProducts: { roles: 'count starts . . . . v v v v v v + . .', cost: [14, 1] },
  weightedLogisticProducts: { roles: 'count starts . . . . v v v v v v + . . . . .', cost: [4, 12] },
  exponentiateSingles: { ...elementwise('v . d', 2), join: Math.max },
  multiplySingles: { roles: 'count starts . . . .', cost: [0, 0.6] },
  logisticSingles: { roles: 'count starts . d v v v v v . + v', cost: [6, 0.5] },
  sumCurves: { roles: `${PLAIN_LEVELS} . . . . . .`, cost: [4, 6], join: Math.min },
  sumStudent: { roles: `${PLAIN_LEVELS} . .`, cost: [10, 4] },

  offerLevels: elementwise('v v v v . . . . v v v v', 6),
  judgeLevels: elementwise('v v v . . . . v v v v v v v', 12),
  carryAlongCurve: elementwise('v v v v . v =1', 8),
  sumAlongCurve: elementwise('v v v v v v . =3', 6),

  tabulate: { roles: '. rank first count . . . .', cost: [0.8] },
  drawLevels: { roles: `. . rank first count ${'. '.repeat(14)}scratch +`, cost: [10], power: 2 },
  sumResiduals: { roles: 'rank first count starts . . . . . . . . + +1', cost: [0.3, 0.6] },
  rescale: { roles: 'rank count . . w w', cost: [0.8] },
  affine: { roles: 'rank count . w w', cost: [0.3], power: 2 },
  dots: { roles: 'rank count i . i . . v v', cost: [0.5] },
  gram: { roles: 'rank count i . v v scratch =', cost: [0.2], power: 2 },

  fillNormal: elementwise('stream . v', 6),
  fillUniform: elementwise('stream v', 2),
  accumulate: elementwise('v v v =2', 2),
  closeBatch: elementwise('v v v v v .', 3),
  narrow: elementwise('v d', 2),
  narrowPicked: elementwise('i . d', 2),
};
