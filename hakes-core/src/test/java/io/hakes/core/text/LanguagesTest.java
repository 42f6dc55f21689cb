package io.hakes.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.text.TextAnalyzer;
import java.util.Arrays;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguagesTest {

    @ParameterizedTest(name = "{0}: {2}")
    @CsvSource(delimiter = '|', textBlock = """
            english | Error: listen EADDRINUSE :::8080      | eaddrinuse
            english | if e.errno == errno.EADDRINUSE:       | EADDRINUSE
            english | Set db.max_connections=5 first        | max_connections
            english | Raise max_connections.                | max connection
            english | Pass [--dry-run] to see               | --dry-run
            english | Use --no to refuse                    | --no
            english | Fixed in libfoo_v1.2.3.tar.gz         | v1.2.3
            english | The runner was running                | runs
            german  | Die Häuser am See                     | Haus
            french  | Un café près de l'hôtel               | hôtels
            none    | 向量数据库很快 and Fast                | 数据库 fast
            none    | 東京タワーへ行きました                  | タワー
            none    | 猫が好き                               | 猫
            """)
    void aDocumentHasEveryTermOfAQueryThatShouldFindIt(String language, String document, String query) {
        TextAnalyzer analyzer = Languages.analyzer(language);

        assertThat(analyzer.ofQuery(query).terms()).isNotEmpty();
        assertThat(analyzer.ofDocument(document).terms())
                .contains(analyzer.ofQuery(query).terms());
    }

    @ParameterizedTest
    @CsvSource({"a dry run, --dry-run", "v1.2.30, v1.2.3", "max connections, max_connections", "well-known, -known"})
    void anIdentifierIsMoreThanItsWords(String document, String query) {
        TextAnalyzer analyzer = Languages.analyzer("english");
        long[] has = analyzer.ofDocument(document).terms();

        assertThat(LongStream.of(analyzer.ofQuery(query).terms()).boxed())
                .anyMatch(term -> Arrays.binarySearch(has, term) < 0);
    }

    /** Terms are stored. If an upgrade of Lucene changes this, the indexes that exist have to be made anew. */
    @Test
    void whatEachLanguageMakesOfATextNeverChanges() {
        String text = "The Häuser's cafés, running données 2.5 v1.2 db.max_size --dry-run Москвы 数据库 タワー الكتب";
        CRC32C all = new CRC32C();
        Languages.names()
                .forEach(language ->
                        all.update(Languages.analyzer(language).ofDocument(text).toBytes()));

        assertThat(all.getValue()).isEqualTo(3_159_094_377L);
    }
}
