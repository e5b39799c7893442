package priopath.driver;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One engine in memory, which runs one process instance at a time, with its callees.
 *
 * <p>Elements are named by their ids, as {@link Callees} says. Each action returns when the process has come to rest.
 * Meanwhile the driver tells its {@link Director} what happens, and asks it how to go on.
 */
interface Driver {
  /** Deploys models in place of those before. Their code is replaced, except for what is real. */
  void deploy(List<byte[]> models, Map<String, byte[]> resources, RealCode real);

  /** What the engine calls a model in its messages. The first is the test's own. */
  static String fileName(int position) {
    return position == 0 ? "model.bpmn" : "callee%d.bpmn".formatted(position);
  }

  /** The ids of the executable processes that are deployed. */
  Set<String> processes();

  void start(String process, String event, Map<String, Object> data);

  /** Completes a waiting activity, with all its instances unless the test counts them. */
  void complete(String activity, Map<String, Object> data);

  /** Makes a timer, message, signal or conditional event happen. */
  void trigger(String event, Map<String, Object> data);

  /** Ends a waiting activity with a BPMN error. */
  void fail(String activity, String code, Map<String, Object> data);

  void escalate(String activity, String code, Map<String, Object> data);

  /**
   * The task, call, catch event or event-based gateway of each token that rests at one. The
   * instances of a multi-instance activity are one token.
   */
  List<String> waiting();

  boolean isRunning();

  /** The variables of the process, while it is running. */
  Map<String, Object> variables();

  /** Removes the process instance, if it is still there. */
  void discard();
}
