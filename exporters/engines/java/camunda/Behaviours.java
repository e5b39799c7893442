package priopath.driver;

import static org.camunda.bpm.engine.impl.bpmn.helper.BpmnProperties.ERROR_EVENT_DEFINITIONS;

import org.camunda.bpm.engine.impl.bpmn.behavior.ErrorEndEventActivityBehavior;
import org.camunda.bpm.engine.impl.persistence.entity.ExecutionEntity;
import org.camunda.bpm.engine.impl.pvm.delegate.ActivityBehavior;
import org.camunda.bpm.engine.impl.pvm.process.ActivityImpl;
import org.camunda.bpm.engine.impl.pvm.process.ScopeImpl;

/** Makes the behaviour that would need more than the engine: a calling process. */
final class Behaviours {
  private Behaviours() {}

  /** An error that neither the process nor a caller catches ends all, as if one had caught it. */
  static ActivityBehavior endingIfUncaught(ActivityImpl end, ErrorEndEventActivityBehavior own) {
    if (isCaught(end, own.getErrorCode())) {
      return own;
    }
    return execution -> {
      ExecutionEntity instance = ((ExecutionEntity) execution).getProcessInstance();
      for (ExecutionEntity call; (call = instance.getSuperExecution()) != null; ) {
        if (isCaughtAt(call.getActivity(), own.getErrorCode())) {
          own.execute(execution);
          return;
        }
        instance = call.getProcessInstance();
      }
      instance.deleteCascade("error");
    };
  }

  private static boolean isCaughtAt(ActivityImpl call, String code) {
    var boundaries = call.getProperties().get(ERROR_EVENT_DEFINITIONS);
    return boundaries.stream().anyMatch(each -> each.catchesError(code)) || isCaught(call, code);
  }

  private static boolean isCaught(ActivityImpl end, String code) {
    for (ScopeImpl inner = end; inner.getFlowScope() != null; inner = inner.getFlowScope()) {
      for (var catcher : inner.getFlowScope().getProperties().get(ERROR_EVENT_DEFINITIONS)) {
        if (catcher.catchesError(code) && !catcher.getHandlerActivityId().equals(inner.getId())) {
          return true;
        }
      }
    }
    return false;
  }
}
