package priopath.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.flowable.bpmn.model.SequenceFlow;
import org.flowable.engine.delegate.DelegateExecution;
import org.flowable.engine.impl.util.condition.ConditionUtil;

/**
 * Decides each condition: as the model has it, unless the test steers its element.
 *
 * <p>Flowable keeps conditions as text, so this is a bean, which the parsed model calls.
 */
public final class Steering {
  static final String BEAN = "priopathSteering";

  private final Director director;
  private final List<Function<DelegateExecution, Object>> values = new ArrayList<>();

  Steering(Director director) {
    this.director = director;
  }

  /** The expression to put in place of an element's own, which is null where it has none. */
  String around(String id, String own, String language, Predicate<String> steered) {
    SequenceFlow condition = new SequenceFlow(); // the one form that every version can evaluate
    condition.setId(id);
    condition.setConditionExpression(own);
    Versions.setConditionLanguage(condition, language);
    return computed(
        execution -> {
          String element = director.at(execution.getProcessInstanceId(), id);
          if (director.steered.contains(element)) {
            return steered.test(element);
          }
          return ConditionUtil.hasTrueCondition(condition, execution);
        });
  }

  /** An expression whose value comes from a function. */
  String computed(Function<DelegateExecution, Object> value) {
    values.add(value);
    return "${%s.valueOf(%d, execution)}".formatted(BEAN, values.size() - 1);
  }

  public Object valueOf(int expression, DelegateExecution execution) {
    return values.get(expression).apply(execution);
  }
}
