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
  @DisplayName("Via Book freight (t7ebe489)")
  void t7ebe489_viaBookFreight() {
    run.start(PARCEL_HANDED_IN).waitsAt(WEIGH_PARCEL);
    run.complete(WEIGH_PARCEL)
        .with("country", "NL")
        .with("urgent", false)
        .with("weight", 21)
        .does(BOOK_FREIGHT)
        .takes(flow(HOW_TO_SEND, BOOK_FREIGHT))
        .reaches("sent")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Via Book courier (t4547863)")
  void t4547863_viaBookCourier() {
    run.start(PARCEL_HANDED_IN).waitsAt(WEIGH_PARCEL);
    run.complete(WEIGH_PARCEL)
        .with("country", "NL")
        .with("urgent", true)
        .with("weight", 20)
        .does(BOOK_COURIER)
        .takes(flow(HOW_TO_SEND, BOOK_COURIER))
        .reaches("sent")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Via Print stamp (t3c977bf)")
  void t3c977bf_viaPrintStamp() {
    run.start(PARCEL_HANDED_IN).waitsAt(WEIGH_PARCEL);
    run.complete(WEIGH_PARCEL)
        .with("country", "NL")
        .with("urgent", false)
        .with("weight", 20)
        .does(PRINT_STAMP)
        .takes(flow(HOW_TO_SEND, PRINT_STAMP))
        .reaches("sent")
        .ends();
  }

  // The ids of the elements, by their names.
  private static final String PARCEL_HANDED_IN = "start";
  private static final String WEIGH_PARCEL = "weigh";
  private static final String BOOK_FREIGHT = "freight";
  private static final String HOW_TO_SEND = "size";
  private static final String BOOK_COURIER = "express";
  private static final String PRINT_STAMP = "post";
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
