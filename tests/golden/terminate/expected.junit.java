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
  @DisplayName("Ends with Sold (t126997e)")
  void t126997e_endsWithSold() {
    run.start(LOT_OPENED).waitsAt(BUY_LOT, AN_HOUR);
    run.complete(BUY_LOT).does(RECORD_SALE).reaches("sold").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Unsold (t05fc11b)")
  void t05fc11b_endsWithUnsold() {
    run.start(LOT_OPENED).waitsAt(BUY_LOT, AN_HOUR);
    run.trigger(AN_HOUR).reaches(UNSOLD).ends();
  }

  // The ids of the elements, by their names.
  private static final String LOT_OPENED = "start";
  private static final String BUY_LOT = "buy";
  private static final String AN_HOUR = "hour";
  private static final String RECORD_SALE = "record";
  private static final String UNSOLD = "closed";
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
    run.pin(AN_HOUR).has("timeDuration", "PT1H");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String AN_HOUR = "hour";
}
