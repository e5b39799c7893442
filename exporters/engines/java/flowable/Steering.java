package priopath.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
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
  private final List<Predicate<DelegateExecution>> conditions = new ArrayList<>();

  Steering(Director director) {
    this.director = director;
  }

  /** The expression to put in place of an element's own, which is null where it has none. */
  String around(String element, String own, String language, BooleanSupplier steered) {
    conditions.add(
        execution -> {
          if (director.steered.contains(element)) {
            return steered.getAsBoolean();
          }
          return own == null
              || own.isEmpty()
              || ConditionUtil.hasTrueCondition(element, own, language, execution);
        });
    return "${%s.holds(%d, execution)}".formatted(BEAN, conditions.size() - 1);
  }

  /** An expression that makes a check, and then has the value of a literal. */
  String after(Consumer<DelegateExecution> check, String literal) {
    conditions.add(
        execution -> {
          check.accept(execution);
          return true;
        });
    return "${%s.holds(%d, execution) ? %s : null}".formatted(BEAN, conditions.size() - 1, literal);
  }

  public boolean holds(int condition, DelegateExecution execution) {
    return conditions.get(condition).test(execution);
  }
}
