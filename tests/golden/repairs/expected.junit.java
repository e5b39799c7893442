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
  @DisplayName("Via Pack box (te2adb0a)")
  void te2adb0a_viaPackBox() {
    // Steered, as priopath finds no condition.
    run.steer(flow(PACKED_ALREADY, PACK_BOX));
    // Steered, as priopath finds no condition.
    run.steer(flow(PACKED_ALREADY, "join"));
    run.start(ORDER_IN).takes(flow(PACKED_ALREADY, PACK_BOX)).waitsAt(PACK_BOX);
    run.complete(PACK_BOX).waitsAt(SHIP_BOX);
    run.complete(SHIP_BOX).ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Without Pack box (t9ad5d41)")
  void t9ad5d41_withoutPackBox() {
    // Steered, as priopath finds no condition.
    run.steer(flow(PACKED_ALREADY, PACK_BOX));
    // Steered, as priopath finds no condition.
    run.steer(flow(PACKED_ALREADY, "join"));
    run.start(ORDER_IN).takes(flow(PACKED_ALREADY, "join")).waitsAt(SHIP_BOX);
    run.complete(SHIP_BOX).ends();
  }

  // The ids of the elements, by their names.
  private static final String PACKED_ALREADY = "which";
  private static final String PACK_BOX = "pack";
  private static final String ORDER_IN = "start";
  private static final String SHIP_BOX = "ship";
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
