package priopath.driver;

import java.util.function.Predicate;
import org.camunda.bpm.engine.delegate.DelegateExecution;
import org.camunda.bpm.engine.delegate.VariableScope;
import org.camunda.bpm.engine.impl.Condition;

/** The model's own condition, unless the test steers its element. A flow without one has null. */
record Steering(Director director, String id, Condition own, Predicate<String> steered)
    implements Condition {
  @Override
  public boolean evaluate(DelegateExecution execution) {
    return evaluate(execution, execution);
  }

  @Override
  public boolean evaluate(VariableScope scope, DelegateExecution execution) {
    String element = director.at(execution.getProcessInstanceId(), id);
    if (director.steered.contains(element)) {
      return steered.test(element);
    }
    return own == null || own.evaluate(scope, execution);
  }

  /** For a conditional event. The engine asks again for each variable that is set. */
  @Override
  public boolean tryEvaluate(VariableScope scope, DelegateExecution execution) {
    String element = director.at(execution.getProcessInstanceId(), id);
    if (director.steered.contains(element)) {
      return steered.test(element);
    }
    return own.tryEvaluate(scope, execution) && director.isFirstFiring(element, execution.getId());
  }
}
