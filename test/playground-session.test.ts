import { expect, test, vi } from "vitest";
import { METHODS } from "../examples/playground/methods.js";
import { Session } from "../examples/playground/page/session.js";

const SUBJECT = { id: 1, name: "first", source: "saddle", base: 2 };
const SLOW = ["least-squares", "matching", "manhattan", "ideal"];

/** A session whose requests the test answers, one by one. */
function opened(numNonzeros) {
  const asked = [];
  let pending: ((reply: unknown) => void) | undefined;
  const engine = {
    ask(request, onAnswer) {
      expect(pending).toBeUndefined();
      asked.push(request);
      pending = onAnswer;
    },
    stop() {
      pending = undefined;
    },
  };
  const answer = (reply = { result: { view: { analysis: { numNonzeros } } } }) => {
    const onAnswer = pending;
    pending = undefined;
    onAnswer(reply);
  };
  const finish = () => {
    while (pending) answer();
  };
  const listener = { changed: vi.fn(), failed: vi.fn(), written: vi.fn() };
  const session = new Session(engine, listener);
  const inState = (state) => METHODS.filter((method) => session.study.runs[method].state === state);
  session.open(SUBJECT);
  answer();
  return { session, listener, asked, answer, finish, inState };
}

test("every method runs on a small matrix, and the slow ones wait to be asked on a large one", () => {
  const small = opened(100);
  small.finish();
  expect(small.inState("done")).toEqual(METHODS);

  const { session, finish, inState } = opened(1e7);
  finish();
  expect([session.busy, inState("on request")]).toEqual([false, SLOW]);
  session.choose("ideal");
  expect([session.busy, inState("running")]).toEqual([true, ["ideal"]]);
});

test("a cancel keeps what is done, and what it stopped can be run again", () => {
  const { session, answer, finish, inState } = opened(100);
  answer();
  session.cancel();
  expect([session.busy, inState("done"), inState("cancelled")]).toEqual([false, ["auto"], METHODS.slice(1)]);
  session.choose("ruiz");
  finish();
  expect(inState("done")).toEqual(["auto", "ruiz"]);
});

test("a file that fails or is cancelled leaves the last study in place", () => {
  const { session, listener, answer, finish } = opened(100);
  finish();
  const { study } = session;
  session.open({ ...SUBJECT, id: 2, name: "second" });
  answer({ failure: { message: "line 3" } });
  expect(listener.failed.mock.calls).toEqual([["Could not open second", "line 3"]]);
  session.open({ ...SUBJECT, id: 3 });
  session.cancel();
  expect(session.study).toBe(study);
  expect([session.opening, session.busy]).toEqual([undefined, false]);
});

test("one method's failure does not stop the others", () => {
  const { answer, finish, inState } = opened(100);
  answer({ failure: { message: "no" } });
  finish();
  expect([inState("failed"), inState("done")]).toEqual([["auto"], METHODS.slice(1)]);
});

test("a download goes ahead of the waiting methods", () => {
  const { session, listener, asked, answer } = opened(100);
  session.download({ method: "auto", what: "factors", gzip: false });
  answer();
  answer();
  expect(asked.map(({ task }) => task)).toEqual(["open", "solve", "write", "solve"]);
  expect(listener.written).toHaveBeenCalledOnce();
});

test("the chosen method outlasts a change of base, but not a change of file", () => {
  const { session, asked, answer } = opened(100);
  session.choose("ruiz");
  session.open({ ...SUBJECT, base: 16 });
  answer();
  expect(asked.at(-1)).toMatchObject({ subject: { base: 16 }, details: ["ruiz"] });
  session.open({ ...SUBJECT, id: 2 });
  answer();
  expect(session.study.chosen).toBe("auto");
});
