// Written by priopath. The next run replaces this file.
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
  @DisplayName("Via Book freight (t7ebe489)")
  void t7ebe489_viaBookFreight() {
    // "Parcel handed in"
    run.start("start").takes("start_weigh").waitsAt("weigh");
    // "Weigh parcel"
    run.complete("weigh")
        .with("country", "NL")
        .with("urgent", false)
        .with("weight", 21)
        .does("freight")
        .takes("weigh_size", "size_freight", "freight_sent")
        .reaches("sent")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Via Book courier (t4547863)")
  void t4547863_viaBookCourier() {
    // "Parcel handed in"
    run.start("start").takes("start_weigh").waitsAt("weigh");
    // "Weigh parcel"
    run.complete("weigh")
        .with("country", "NL")
        .with("urgent", true)
        .with("weight", 20)
        .does("express")
        .takes("weigh_size", "size_express", "express_sent")
        .reaches("sent")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Via Print stamp (t3c977bf)")
  void t3c977bf_viaPrintStamp() {
    // "Parcel handed in"
    run.start("start").takes("start_weigh").waitsAt("weigh");
    // "Weigh parcel"
    run.complete("weigh")
        .with("country", "NL")
        .with("urgent", false)
        .with("weight", 20)
        .does("post")
        .takes("weigh_size", "size_post", "post_sent")
        .reaches("sent")
        .ends();
  }
}
