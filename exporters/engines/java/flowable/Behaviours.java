package priopath.driver;

import org.flowable.bpmn.model.BusinessRuleTask;
import org.flowable.bpmn.model.ServiceTask;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.engine.delegate.BpmnError;
import org.flowable.engine.impl.bpmn.behavior.ErrorEndEventActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.TaskActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.TerminateEndEventActivityBehavior;
import org.flowable.engine.impl.bpmn.parser.factory.DefaultActivityBehaviorFactory;
import org.flowable.engine.impl.delegate.ActivityBehavior;

/** Makes the behaviours that would need more than the engine: a library, or a calling process. */
final class Behaviours extends DefaultActivityBehaviorFactory {
  @Override
  public ActivityBehavior createBusinessRuleTaskActivityBehavior(BusinessRuleTask task) {
    return new TaskActivityBehavior(); // until its stand-in takes over
  }

  @Override
  public ActivityBehavior createCamelActivityBehavior(ServiceTask task) {
    return new TaskActivityBehavior();
  }

  /** An error that the process does not catch ends it, as it would if its caller caught it. */
  static ActivityBehavior endingIfUncaught(ErrorEndEventActivityBehavior errorEnd) {
    return execution -> {
      try {
        errorEnd.execute(execution);
      } catch (FlowableException error) {
        // Flowable says so in other words if the model has a catcher somewhere else.
        boolean isOutOfReach = String.valueOf(error.getMessage()).startsWith("No matching parent");
        if (!(error instanceof BpmnError || isOutOfReach)) {
          throw error;
        }
        TerminateEndEventActivityBehavior ending = new TerminateEndEventActivityBehavior();
        ending.setTerminateAll(true);
        ending.execute(execution);
      }
    };
  }
}
