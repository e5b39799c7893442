package priopath.driver;

import java.util.Collections;
import java.util.List;

/** The values of a multi-instance activity's settings: what they must be, and what a test runs. */
final class Instances {
  private Instances() {}

  /** Whether the settings allow a second instance. One that is absent or skipped is null. */
  static boolean allowTwo(String cardinality, boolean hasCollection) {
    return cardinality == null ? hasCollection : !cardinality.strip().matches("[01]");
  }

  /**
   * The first item of a collection, twice, as only that one has the properties that the model
   * reads. The items are null if the test's data has emptied the collection.
   */
  static List<Object> twoItems(Object collection) {
    Object first = null;
    if (collection instanceof Iterable<?> items && items.iterator().hasNext()) {
      first = items.iterator().next();
    }
    return Collections.nCopies(2, first);
  }

  static void checkCardinality(String activity, Object value) {
    boolean isCount = value instanceof Number || String.valueOf(value).strip().matches("\\d+");
    require(isCount, "the cardinality of %s is not a number", activity);
  }

  static void checkCollection(String activity, Object value) {
    require(value instanceof Iterable, "the collection of %s is missing, or is not one", activity);
  }

  static boolean isComplete(String activity, Object value) {
    require(value instanceof Boolean, "the completion condition of %s is no Boolean", activity);
    return (Boolean) value;
  }

  private static void require(boolean isMet, String fault, String activity) {
    if (!isMet) {
      throw new IllegalStateException(fault.formatted(activity));
    }
  }
}
