// For the type check only: what the daemon sends, and the part of Chart.js that the page uses.

interface Point { x: number; y: number }

interface Box { left: number; right: number; bottom: number; top: number }

interface Figures {
  seconds: number;
  nodes: number;
  objective: number | null;
  bound: number | null;
  gap: number | null;
}

interface ProgressPoint extends Figures { seq: number }

/** In a model's text, where the daemon knows it. */
interface Place { line?: number; column?: number; length?: number }

interface Mark extends Place { kind: "error" | "warning" | "conflict" }

interface Remarks {
  warnings?: (Place & { code: string; message: string })[];
  conflict?: (Place & { label: string })[];
}

/** An end is null if no limit is known. */
interface Interval { lower: number | null; upper: number | null }

interface Solved { objective: number | null; solution: Record<string, number> }

interface Fit {
  observed: string;
  row_count: number;
  weighted: boolean;
  root_mean_square: number | null;
  rows: { key: string; x: number; observed: number; fitted: number; residual: number }[];
  curve?: { input: string; logarithmic: boolean; points: { x: number; y: number | null }[] };
}

interface Binding { side: string; value: number; dual?: number | null }

interface Result extends Figures, Remarks {
  relative_gap: number | null;
  values?: Record<string, number>;
  status: string;
  message: string;
  solution: Record<string, number> | null;
  duals?: Record<string, number> | null;
  reduced_costs?: Record<string, number> | null;
  alternatives?: Solved[];
  ranges?: Record<string, Interval> | null;
  witness?: Record<string, number>;
  ratios?: { label: string; value: number }[];
  ratio_count?: number;
  binding?: (Binding & { index: number; label: string; limit?: number })[];
  binding_count?: number;
  binding_bounds?: (Binding & { name: string; label?: string })[];
  binding_bound_count?: number;
}

interface Job {
  id: string;
  name: string | null;
  owner: string | null;
  state: "queued" | "running" | "done" | "cancelled" | "failed";
  waiting_for: "worker" | "node" | null;
  waiting_reason: string | null;
  cancel_requested: boolean;
  created_at: string;
  queue_position: number | null;
  priority: number;
  batch: string | null;
  continues: string | null;
  shared: boolean;
  options: Record<string, number | string | null> | null;
  progress: ProgressPoint | null;
  result: Result | null;
  error: string | null;
}

interface Batch {
  id: string;
  name: string | null;
  total: number;
  counts: Record<Job["state"], number>;
  finished_at: string | null;
}

interface Case {
  job: string;
  case: Record<string, unknown>;
  state: Job["state"];
  result: Result | null;
}

/** A body that holds a model with its data. */
interface Envelope {
  model: string | object;
  format?: string;
  file?: string;
  data?: Record<string, unknown>;
  case?: Record<string, unknown>;
  tables?: Record<string, string | { file?: string; text: string }>;
  options?: { start?: Record<string, number> | number[] };
}

interface Refusal extends Place {
  status: number;
  detail: string;
  pointer?: string;
  file?: string;
  row?: number;
  excerpt?: string;
}

interface Affine { constant: number; linear: [number, number][] }

interface Quadratic extends Affine {
  entries: [number, number, number][];
  products: { weight: number; left: Affine; right: Affine }[];
}

interface Ratio { weight: number; numerator: Quadratic; denominator: Quadratic }

interface Sum { linear: Affine; ratios: Ratio[] }

interface Constraint extends Sum { lower: number | null; upper: number | null }

interface Definition { index: number; function: string; exponent?: number; arguments: Sum[] }

/** The reply of `validate`. */
interface Model extends Remarks {
  name: string | null;
  sense: "minimize" | "maximize";
  sizes: { variables: number; integer_variables: number; ratios: number; constraints: number };
  variables: { name: string; lower: number | null; upper: number | null; type: string }[];
  options: Record<string, number | string>;
  definitions: Definition[];
  objective: Ratio[];
  constraints: Constraint[];
  complete: boolean;
}

interface AxisOptions {
  min?: number;
  max?: number;
  title: { text: string };
  ticks: { callback: (value: number) => string };
}

declare class Chart {
  static defaults: { font: object; plugins: { legend: { display: boolean } } };
  static instances: Record<string, Chart>;
  constructor(canvas: HTMLCanvasElement, configuration: object);
  canvas: HTMLCanvasElement;
  ctx: CanvasRenderingContext2D;
  chartArea: { left: number; top: number; width: number; height: number };
  data: { labels?: string[]; datasets: { data: Point[] }[] };
  options: { scales: Record<"x" | "y", AxisOptions> };
  scales: Record<"x" | "y", { min: number; max: number; getValueForPixel(pixel: number): number }>;
  update(): void;
  destroy(): void;
}
