/** What a job may ask for. Each is far above real use, and is checked before anything of its size is made. */
export const LIMITS = {
  jobBytes: 2_000_000,
  nesting: 32,
  aliases: 1_000,
  /** In a job file, with its aliases expanded. */
  values: 1_000_000,
  shots: 100_000,
  /** Over all shots. */
  sources: 1_000_000,
  /** In one shot, and likewise the channels of its fibres. */
  receivers: 100_000,
  /** Over all shots, when receivers move with the shot. */
  movingTraces: 10_000_000,
  /** In a trace or a wavelet. */
  samples: 1_000_000,
  snapshots: 10_000,
  layers: 10_000,
  /** Of each kind: boxes, sets of cracks, random fields or fibres. */
  items: 100,
  /** In a set. */
  cracks: 10_000_000,
  /** That all cracks together pass through. */
  crackedCells: 500_000_000,
  /** Cells from the model's origin to the far side of a region of cracks. */
  crackReach: 1_000_000_000,
  refine: 64,
};
