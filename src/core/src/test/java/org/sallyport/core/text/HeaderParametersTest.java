package org.sallyport.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HeaderParametersTest {
  private final Random random = new Random(1);

  @Test
  void itIsAnOrderedMapWithFewNamesAndWithMany() {
    for (int round = 0; round < 500; round++) {
      int names = 1 + random.nextInt(60);
      Map<String, Integer> model = new LinkedHashMap<>();
      HeaderParameters.Builder<Integer> builder = new HeaderParameters.Builder<>(random.nextInt(3));
      for (int value = random.nextInt(50); value > 0; value--) {
        String name = name(names);
        assertThat(builder.add(name, value)).isEqualTo(model.putIfAbsent(name, value) == null);
      }
      HeaderParameters<Integer> parameters = builder.build();
      for (int edit = 0; edit < 10; edit++) {
        String name = name(names);
        assertThat(parameters.get(name)).isEqualTo(model.get(name));
        if (random.nextBoolean()) {
          parameters = parameters.with(name, -edit);
          model.put(name, -edit);
        } else {
          parameters = parameters.without(name);
          model.remove(name);
        }
        assertThat(List.copyOf(parameters.entrySet())).isEqualTo(new ArrayList<>(model.entrySet()));
        assertThat(parameters.equals(model) && model.equals(parameters)).isTrue();
        assertThat(parameters.hashCode()).isEqualTo(model.hashCode());
        assertThat(parameters.equals(parameters.with(name, 99))).isFalse();
      }
    }
  }

  @Test
  void aVocabularyGivesEverySubstringAndSharesItsOwnWords() {
    Vocabulary words = new Vocabulary("a ab aab abb b ba");
    String text = "aabbaAbabab";

    for (int from = 0; from <= text.length(); from++) {
      for (int to = from; to <= text.length(); to++) {
        assertThat(words.substring(text, from, to)).isEqualTo(text.substring(from, to));
      }
    }
    assertThat(words.substring(text, 1, 4)).isSameAs("abb");
  }

  private String name(int among) {
    return "p" + random.nextInt(among);
  }
}
