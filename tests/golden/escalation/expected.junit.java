// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class PTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("low")
  @DisplayName("From Count shelves to Order more (t2a861b6)")
  void t2a861b6_fromCountShelvesToOrderMore() {
    run.start(MONTH_ENDS).waitsAt(COUNT_SHELVES);
    run.complete(COUNT_SHELVES).reaches(STOCK_LOW, "out", "counted").waitsAt(ORDER_MORE);
    run.complete(ORDER_MORE).reaches("ordered").ends();
  }

  // The ids of the elements, by their names.
  private static final String MONTH_ENDS = "start";
  private static final String COUNT_SHELVES = "count";
  private static final String STOCK_LOW = "low";
  private static final String ORDER_MORE = "order";
}

// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class P_WiringTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("high")
  @Tag("wiring")
  void wiring() {
    run.pin(STOCK_LOW).has("escalation", "LOW");
    run.pin(LOW_STOCK_SEEN).has("escalation", "LOW");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String STOCK_LOW = "low";
  private static final String LOW_STOCK_SEEN = "seen";
}
