package priopath.driver;

import java.util.List;
import org.camunda.bpm.engine.ProcessEngineException;
import org.camunda.bpm.engine.delegate.DelegateExecution;
import org.camunda.bpm.engine.delegate.VariableScope;
import org.camunda.bpm.engine.impl.bpmn.behavior.CallActivityBehavior;
import org.camunda.bpm.engine.impl.core.model.BaseCallableElement.CallableElementBinding;
import org.camunda.bpm.engine.impl.core.model.CallableElement;
import org.camunda.bpm.engine.impl.core.model.CallableElementParameter;
import org.camunda.bpm.engine.impl.core.variable.mapping.value.ConstantValueProvider;
import org.camunda.bpm.engine.impl.core.variable.mapping.value.NullValueProvider;
import org.camunda.bpm.engine.impl.core.variable.mapping.value.ParameterValueProvider;
import org.camunda.bpm.engine.impl.el.ElValueProvider;
import org.camunda.bpm.engine.impl.pvm.delegate.ActivityExecution;
import org.camunda.bpm.engine.variable.VariableMap;

/** A call that starts its real callee, with the model's mappings, wherever the test runs that. */
final class Call extends CallActivityBehavior {
  private final Director director;
  private final RealCode real;
  private final String id;
  private final StandIn standIn;

  Call(Director director, RealCode real, String id, CallableElement called) {
    this.director = director;
    this.real = real;
    this.id = id;
    standIn = new StandIn(director, false, null);
    setCallableElement(called);
    called.setBinding(CallableElementBinding.LATEST); // the one version that is deployed
    if (called.getDefinitionKeyValueProvider() instanceof ElValueProvider key
        && !key.getExpression().isLiteralText()) {
      called.setDefinitionKeyValueProvider(
          new NullValueProvider() {
            @Override
            public Object getValue(VariableScope scope) {
              return director.callees.processIn(callOf((DelegateExecution) scope));
            }
          });
    }
    called.setTenantIdProvider(new ConstantValueProvider(null));
    called.setBusinessKeyValueProvider(orNull(called.getBusinessKeyValueProvider()));
    for (List<CallableElementParameter> side : List.of(called.getInputs(), called.getOutputs())) {
      side.forEach(each -> each.setSourceValueProvider(orNull(each.getSourceValueProvider())));
    }
  }

  /** An expression comes to null if it calls a method, or reads what only real code would set. */
  private ParameterValueProvider orNull(ParameterValueProvider own) {
    if (!(own instanceof ElValueProvider el)) {
      return own;
    }
    boolean isSkipped = real.skips(id, el.getExpression().getExpressionText());
    return new NullValueProvider() {
      @Override
      public Object getValue(VariableScope scope) {
        try {
          return isSkipped ? null : own.getValue(scope);
        } catch (ProcessEngineException unknownVariable) {
          return null;
        }
      }
    };
  }

  private String callOf(DelegateExecution execution) {
    return director.at(execution.getProcessInstanceId(), id);
  }

  @Override
  public void execute(ActivityExecution execution) throws Exception {
    if (director.callees.runsIn(callOf(execution))) {
      super.execute(execution);
    } else {
      standIn.execute(execution);
    }
  }

  @Override
  protected void startInstance(ActivityExecution execution, VariableMap variables, String key) {
    variables.putAll(director.enter(callOf(execution)));
    super.startInstance(execution, variables, key);
  }

  @Override
  public void signal(ActivityExecution execution, String name, Object data) throws Exception {
    standIn.signal(execution, name, data);
  }
}
