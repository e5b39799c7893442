package priopath.driver;

import org.flowable.engine.delegate.DelegateExecution;
import org.flowable.engine.impl.bpmn.behavior.AbstractBpmnActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.CallActivityBehavior;
import org.flowable.engine.impl.delegate.SubProcessActivityBehavior;

/** A call that starts its real callee, with the model's mappings, wherever the test runs that. */
@SuppressWarnings("serial")
final class Call extends AbstractBpmnActivityBehavior implements SubProcessActivityBehavior {
  private final Director director;
  private final CallActivityBehavior own;

  Call(Director director, CallActivityBehavior own) {
    this.director = director;
    this.own = own;
  }

  @Override
  public void execute(DelegateExecution execution) {
    String call = director.at(execution.getProcessInstanceId(), execution.getCurrentActivityId());
    if (director.callees.runsIn(call)) {
      own.execute(execution);
      return;
    }
    StandIn standIn = new StandIn(director, false, null);
    standIn.setMultiInstanceActivityBehavior(getMultiInstanceActivityBehavior());
    standIn.execute(execution);
  }

  @Override
  public void trigger(DelegateExecution execution, String name, Object data) {
    leave(execution);
  }

  @Override
  public void completing(DelegateExecution execution, DelegateExecution callee) throws Exception {
    own.completing(execution, callee);
  }

  @Override
  public void completed(DelegateExecution execution) throws Exception {
    own.completed(execution);
  }
}
