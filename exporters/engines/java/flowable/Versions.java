package priopath.driver;

import org.flowable.bpmn.model.BaseElement;

/** The calls that not every version of the engine has. A condition has a language since 7.1. */
final class Versions {
  private Versions() {}

  /** The language of a flow's or an event's condition, or null for an expression. */
  static String conditionLanguage(BaseElement owner) {
    try {
      return (String) owner.getClass().getMethod("getConditionLanguage").invoke(owner);
    } catch (NoSuchMethodException older) {
      return null;
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }

  static void setConditionLanguage(BaseElement owner, String language) {
    try {
      owner.getClass().getMethod("setConditionLanguage", String.class).invoke(owner, language);
    } catch (NoSuchMethodException older) {
      // Each condition is an expression.
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }
}
