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

interface Result extends Figures {
  status: string;
  message: string;
  solution: Record<string, number> | null;
  witness?: Record<string, number>;
  ratios?: { label: string; value: number }[];
  ratio_count?: number;
  binding?: { label: string; side: string; value: number }[];
  binding_count?: number;
  binding_bounds?: { name: string; side: string; value: number }[];
  binding_bound_count?: number;
}

interface Job {
  id: string;
  name: string | null;
  owner: string | null;
  state: "queued" | "running" | "done" | "cancelled" | "failed";
  waiting_for: "worker" | "node" | null;
  cancel_requested: boolean;
  created_at: string;
  options: { abs_gap?: number; rel_gap?: number } | null;
  progress: ProgressPoint | null;
  result: Result | null;
  error: string | null;
}

interface Refusal {
  status: number;
  detail: string;
  pointer?: string;
  line?: number;
  column?: number;
  length?: number;
  excerpt?: string;
}

interface Affine { constant: number; linear: [number, number][] }

interface Quadratic extends Affine {
  entries: [number, number, number][];
  products: { weight: number; left: Affine; right: Affine }[];
}

interface Ratio { weight: number; numerator: Quadratic; denominator: Quadratic }

interface Constraint { lower: number | null; upper: number | null; linear: Affine; ratios: Ratio[] }

/** The reply of `validate`. */
interface Model {
  name: string | null;
  sense: "minimize" | "maximize";
  sizes: { variables: number; integer_variables: number; ratios: number; constraints: number };
  variables: { name: string; lower: number | null; upper: number | null; type: string }[];
  objective: Ratio[];
  constraints: Constraint[];
  complete: boolean;
}

declare class Chart {
  static defaults: { font: object; plugins: { legend: { display: boolean } } };
  constructor(canvas: HTMLCanvasElement, configuration: object);
  ctx: CanvasRenderingContext2D;
  chartArea: { left: number; top: number; width: number; height: number };
  data: { datasets: { data: Point[] }[] };
  options: { scales: Record<"x" | "y", { min?: number; max?: number; title: { text: string } }> };
  scales: Record<"x" | "y", { min: number; max: number; getValueForPixel(pixel: number): number }>;
  update(): void;
}
