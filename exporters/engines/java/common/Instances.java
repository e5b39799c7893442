package priopath.driver;

/** What an engine demands of the values that a multi-instance activity's settings have. */
final class Instances {
  private Instances() {}

  static void checkCardinality(String activity, Object value) {
    boolean isCount = value instanceof Number || String.valueOf(value).strip().matches("\\d+");
    require(isCount, "the cardinality of %s is not a number", activity);
  }

  static void checkCollection(String activity, Object value) {
    require(value instanceof Iterable, "the collection of %s is missing, or is not one", activity);
  }

  static void checkCompletion(String activity, Object value) {
    require(value instanceof Boolean, "the completion condition of %s is no Boolean", activity);
  }

  private static void require(boolean isMet, String fault, String activity) {
    if (!isMet) {
      throw new IllegalStateException(fault.formatted(activity));
    }
  }
}
