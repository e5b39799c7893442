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
  @DisplayName("Via Put up cot (ta847b02)")
  void ta847b02_viaPutUpCot() {
    run.start(ROOM_BOOKED).waitsAt(ASK_ABOUT_GUESTS);
    run.complete(ASK_ABOUT_GUESTS)
        .with("children", 1)
        .with("dog", true)
        .takes(flow(WHICH_EXTRAS, PUT_UP_COT), flow(WHICH_EXTRAS, PUT_OUT_BOWL))
        .waitsAt(PUT_UP_COT, PUT_OUT_BOWL);
    run.complete(PUT_UP_COT).waitsAt(PUT_OUT_BOWL);
    run.complete(PUT_OUT_BOWL).reaches(ROOM_READY).ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Without Put up cot (t9b0913d)")
  void t9b0913d_withoutPutUpCot() {
    run.start(ROOM_BOOKED).waitsAt(ASK_ABOUT_GUESTS);
    run.complete(ASK_ABOUT_GUESTS)
        .with("children", 0)
        .with("dog", false)
        .takes(flow(WHICH_EXTRAS, "join"))
        .reaches(ROOM_READY)
        .ends();
  }

  // The ids of the elements, by their names.
  private static final String ROOM_BOOKED = "start";
  private static final String ASK_ABOUT_GUESTS = "ask";
  private static final String WHICH_EXTRAS = "extras";
  private static final String PUT_UP_COT = "cot";
  private static final String PUT_OUT_BOWL = "bowl";
  private static final String ROOM_READY = "ready";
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
