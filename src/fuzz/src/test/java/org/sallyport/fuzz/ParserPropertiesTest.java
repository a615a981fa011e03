package org.sallyport.fuzz;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsCoverage;
import net.jqwik.api.statistics.StatisticsReport;

/** Holds every parser to its target's oracle, on the same damaged inputs in each run. */
class ParserPropertiesTest {
  /** Each parser must accept this many and refuse this many, or its oracle was hardly asked. */
  private static final int ENOUGH = 30;

  private record Input(Parser parser, Target target, byte[] octets) {
    @Override
    public String toString() {
      return parser + " " + HexFormat.of().formatHex(octets);
    }
  }

  @Provide
  Arbitrary<Input> inputs() throws Exception {
    List<Arbitrary<? extends Input>> all = new ArrayList<>();
    for (Parser parser : Parser.values()) {
      Target target = parser.target();
      all.add(Damage.to(target.seeds()).map(octets -> new Input(parser, target, octets)));
    }
    return Arbitraries.oneOf(all);
  }

  @Property(seed = "7", tries = 13_000)
  @StatisticsReport(onFailureOnly = true)
  void everyParserKeepsItsPromises(@ForAll("inputs") Input input) throws Exception {
    Statistics.collect(input.parser(), input.target().check(input.octets()));
    Statistics.coverage(ParserPropertiesTest::requireBothOutcomes);
  }

  private static void requireBothOutcomes(StatisticsCoverage coverage) {
    for (Parser parser : Parser.values()) {
      coverage.check(parser, true).count(count -> count >= ENOUGH);
      coverage.check(parser, false).count(count -> count >= ENOUGH);
    }
  }
}
