package priopath.driver;

import java.util.Optional;
import org.flowable.engine.delegate.DelegateExecution;
import org.flowable.engine.impl.bpmn.behavior.AbstractBpmnActivityBehavior;
import org.flowable.engine.impl.bpmn.helper.ErrorPropagation;
import org.flowable.engine.impl.delegate.ActivityBehavior;

/** Takes the place of a task or a call, and waits, finishes or fails as the test says. */
@SuppressWarnings("serial")
final class StandIn extends AbstractBpmnActivityBehavior {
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
  public void execute(DelegateExecution execution) {
    String task = director.at(execution.getProcessInstanceId(), execution.getCurrentActivityId());
    String body = execution.getParent().isMultiInstanceRoot() ? execution.getParentId() : null;
    Optional<Answer> arrival = director.arriveAt(task, isAutomatic, body);
    if (arrival.isEmpty()) {
      return;
    }
    Answer answer = arrival.get();
    if (answer.fails()) {
      execution.setVariables(answer.data());
      ErrorPropagation.propagateError(answer.errorCodes().get(task), execution);
    } else if (real != null) {
      real.execute(execution);
    } else {
      execution.setVariables(answer.data());
      leave(execution);
    }
  }

  @Override
  public void trigger(DelegateExecution execution, String name, Object data) {
    leave(execution);
  }
}
