import { barPanel, chartFigure, type Line, linePanel } from '../report/chart.js';
import type { Figure, Panel } from '../report/figure.js';
import type { ScalingRow, ScalingStudy } from './scaling.js';

function timePanel(title: string, rows: readonly ScalingRow[]): Panel {
  const measured = rows.filter(({ predicted }) => !predicted);
  const predicted = rows.slice(measured.length - 1);
  const lines = (['basis', 'stepping'] as const).flatMap((stage, colour): Line[] => {
    const line = (part: readonly ScalingRow[]): Line => ({
      x: part.map(({ threads }) => threads),
      y: part.map(({ seconds }) => seconds[stage]),
      colour,
    });
    const ours = { ...line(measured), name: stage, dots: true };
    return predicted.length > 1
      ? [ours, { ...line(predicted), name: `${stage}, predicted`, dashed: true }]
      : [ours];
  });
  return linePanel({
    title,
    x: { label: 'threads', log: true },
    y: { label: 'time', unit: 's', log: true },
    lines,
  });
}

export function scalingFigure({ strong, weak, kernels }: ScalingStudy): Figure {
  const { workers = [], threads } = strong.findLast(({ predicted }) => !predicted)!;
  return chartFigure(`Scaling with ${kernels} kernels`, [
    timePanel('Strong: the same model', strong),
    timePanel('Weak: the model grows with the threads', weak),
    barPanel({
      title: `Each worker's stepping, on ${threads} threads`,
      categories: workers.map((_, rank) => `${rank + 1}`),
      y: { label: 'time', unit: 's' },
      series: (['compute', 'wait'] as const).map((name) => ({
        name,
        values: workers.map((worker) => worker[name]),
      })),
      stacked: true,
    }),
  ]);
}
