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
  @DisplayName("Hall free? yes, ends with Booked (t17f3711)")
  void t17f3711_hallFreeYesEndsWithBooked() {
    // Steered, as priopath has no data for "${calendar.isFree(execution)}".
    run.steer(flow(HALL_FREE, BOOK_HALL));
    run.start(HALL_REQUESTED).waitsAt(LOOK_UP_CALENDAR);
    run.complete(LOOK_UP_CALENDAR)
        .does(BOOK_HALL)
        .takes(flow(HALL_FREE, BOOK_HALL))
        .reaches("booked")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Hall free? no, ends with Turned down (ta5d166e)")
  void ta5d166e_hallFreeNoEndsWithTurnedDown() {
    // Steered, as priopath has no data for "${calendar.isFree(execution)}".
    run.steer(flow(HALL_FREE, BOOK_HALL));
    run.start(HALL_REQUESTED).waitsAt(LOOK_UP_CALENDAR);
    run.complete(LOOK_UP_CALENDAR).takes(flow(HALL_FREE, TURNED_DOWN)).reaches(TURNED_DOWN).ends();
  }

  // The ids of the elements, by their names.
  private static final String HALL_FREE = "free";
  private static final String BOOK_HALL = "book";
  private static final String HALL_REQUESTED = "start";
  private static final String LOOK_UP_CALENDAR = "look";
  private static final String TURNED_DOWN = "taken";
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
    run.pin(BOOK_HALL).has("delegateExpression", "${bookHall}");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String BOOK_HALL = "book";
}
