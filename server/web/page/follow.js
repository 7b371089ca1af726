// Following a job to its end, through lost connections and restarts of the daemon.
import { isOutage, jobPath, pause, request, requestJson } from "./api.js";
import { isActive } from "./format.js";

const RETRY_MILLISECONDS = 1000;

/**
 * @typedef {object} Listener
 * @property {(job: Job) => void} onJob
 * @property {(point: ProgressPoint) => void} onPoint
 * @property {(problem: unknown) => void} onProblem null when all is well again
 */

/**
 * The JSON of each server-sent event. EventSource is of no use here: it cannot send a token.
 * @param {ReadableStream<Uint8Array>} stream
 * @returns {AsyncGenerator<any>}
 */
async function* eventData(stream) {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() || "";
    for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice(5));
  }
}

/**
 * A signal that is also aborted when the tab is hidden: a browser allows a host only a few
 * connections, and streams in forgotten tabs would use them up.
 * @param {AbortSignal} signal
 */
function whileVisible(signal) {
  const controller = new AbortController();
  const until = { signal: controller.signal };
  signal.addEventListener("abort", () => controller.abort(), until);
  document.addEventListener("visibilitychange", () => controller.abort(), until);
  return controller;
}

class Follower {
  /**
   * @param {string} id
   * @param {Listener} listener
   * @param {AbortSignal} signal
   */
  constructor(id, listener, signal) {
    this.id = id;
    this.listener = listener;
    this.signal = signal;
    this.lastSeq = 0;
  }

  /** @returns {Promise<Job>} */
  async readJob() {
    const job = await requestJson(jobPath(this.id), { signal: this.signal });
    this.listener.onProblem(null);
    this.listener.onJob(job);
    return job;
  }

  /** @returns {Promise<boolean>} whether the stream reached the job's end */
  async readEvents() {
    const connection = whileVisible(this.signal);
    /** @type {Record<string, string>} */
    const headers = this.lastSeq ? { "Last-Event-ID": String(this.lastSeq) } : {};
    try {
      const call = { headers, signal: connection.signal };
      const { body } = await request(jobPath(this.id, "/events"), call);
      for await (const data of body ? eventData(body) : []) {
        if ("state" in data) {
          this.listener.onJob(data);
          return true;
        }
        this.lastSeq = data.seq;
        this.listener.onPoint(data);
      }
    } catch (error) {
      if (!isOutage(error)) throw error;
    } finally {
      connection.abort();
    }
    return false;
  }

  /** @returns {Promise<boolean>} whether there is no more to learn */
  async step() {
    const job = await this.readJob();
    const isWaiting = job.state === "queued" || Boolean(job.waiting_for);
    if (isActive(job) && (isWaiting || document.hidden)) return false;
    return (await this.readEvents()) || !isActive(job);
  }
}

/**
 * @param {string} id
 * @param {Listener} listener
 * @param {AbortSignal} signal
 */
export async function followJob(id, listener, signal) {
  const follower = new Follower(id, listener, signal);
  for (let round = 1; !signal.aborted; round++) {
    try {
      if (await follower.step()) return;
    } catch (error) {
      if (signal.aborted) return;
      listener.onProblem(isOutage(error) ? "Lost the service; trying again." : error);
      if (!isOutage(error)) return;
    }
    await pause(Math.min(100 * round, RETRY_MILLISECONDS), signal);
  }
}
