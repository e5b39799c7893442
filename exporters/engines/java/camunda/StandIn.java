package priopath.driver;

import java.util.Optional;
import org.camunda.bpm.engine.impl.bpmn.behavior.MultiInstanceActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.behavior.TaskActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.helper.BpmnExceptionHandler;
import org.camunda.bpm.engine.impl.pvm.delegate.ActivityBehavior;
import org.camunda.bpm.engine.impl.pvm.delegate.ActivityExecution;

/** Takes the place of a task or a call, and waits, finishes or fails as the test says. */
final class StandIn extends TaskActivityBehavior {
  private final Director director;
  private final boolean isAutomatic;
  private final ActivityBehavior real;

  /** The real behaviour, unless it is null, runs wherever the task is simply to finish. */
  StandIn(Director director, boolean isAutomatic, ActivityBehavior real) {
    this.director = director;
    this.isAutomatic = isAutomatic;
    this.real = real;
  }

  @Override
  public void execute(ActivityExecution execution) throws Exception {
    String task = director.at(execution.getProcessInstanceId(), execution.getCurrentActivityId());
    Optional<Answer> arrival = director.arriveAt(task, isAutomatic, bodyOf(execution));
    if (arrival.isEmpty()) {
      return;
    }
    Answer answer = arrival.get();
    if (answer.fails()) {
      execution.setVariables(answer.data());
      BpmnExceptionHandler.propagateError(answer.errorCodes().get(task), null, null, execution);
    } else if (real != null) {
      real.execute(execution);
    } else {
      execution.setVariables(answer.data());
      leave(execution);
    }
  }

  /** The execution that holds the instances of a multi-instance task, else null. */
  private static String bodyOf(ActivityExecution execution) {
    var around = execution.getActivity().getFlowScope().getActivityBehavior();
    if (!(around instanceof MultiInstanceActivityBehavior)) {
      return null;
    }
    ActivityExecution body = execution;
    while (!body.hasVariableLocal(MultiInstanceActivityBehavior.NUMBER_OF_INSTANCES)) {
      body = body.getParent();
    }
    return body.getId();
  }

  @Override
  public void signal(ActivityExecution execution, String name, Object data) throws Exception {
    if (name == null) {
      leave(execution);
    } else {
      super.signal(execution, name, data); // the engine's own, such as the end of a compensation
    }
  }
}
