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
  @DisplayName("From Sow seeds to Open valve (tdd7fb7b)")
  void tdd7fb7b_fromSowSeedsToOpenValve() {
    run.start(SEASON_STARTS).waitsAt(SOW_SEEDS);
    run.complete(SOW_SEEDS).with("moisture", 30).waitsAt(SOIL_IS_DRY);
    run.trigger(SOIL_IS_DRY).with("moisture", 29).does(OPEN_VALVE).reaches(WATERED).ends();
  }

  // The ids of the elements, by their names.
  private static final String SEASON_STARTS = "start";
  private static final String SOW_SEEDS = "sow";
  private static final String SOIL_IS_DRY = "dry";
  private static final String OPEN_VALVE = "water";
  private static final String WATERED = "done";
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
