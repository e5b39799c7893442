// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import static priopath.driver.Values.flow;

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
  @DisplayName("Worth mending? yes, ends with Mended (tb36af54)")
  void tb36af54_worthMendingYesEndsWithMended() {
    // Steered, as priopath finds no condition.
    run.steer(flow(WORTH_MENDING, MEND_BICYCLE));
    // Steered, as priopath finds no condition.
    run.steer(flow(WORTH_MENDING, "scrapped"));
    run.start(BICYCLE_BROUGHT_IN).waitsAt(LOOK_AT_BICYCLE);
    run.complete(LOOK_AT_BICYCLE).takes(flow(WORTH_MENDING, MEND_BICYCLE)).waitsAt(MEND_BICYCLE);
    run.complete(MEND_BICYCLE).reaches("mended").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Worth mending? no, ends with Scrapped (t3261a11)")
  void t3261a11_worthMendingNoEndsWithScrapped() {
    // Steered, as priopath finds no condition.
    run.steer(flow(WORTH_MENDING, MEND_BICYCLE));
    // Steered, as priopath finds no condition.
    run.steer(flow(WORTH_MENDING, "scrapped"));
    run.start(BICYCLE_BROUGHT_IN).waitsAt(LOOK_AT_BICYCLE);
    run.complete(LOOK_AT_BICYCLE).takes(flow(WORTH_MENDING, "scrapped")).reaches("scrapped").ends();
  }

  // The ids of the elements, by their names.
  private static final String WORTH_MENDING = "fixable";
  private static final String MEND_BICYCLE = "mend";
  private static final String BICYCLE_BROUGHT_IN = "start";
  private static final String LOOK_AT_BICYCLE = "look";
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
    run.checkWiring();
  }
}
