package io.hakes.index.metadata;

import static java.util.Collections.singletonMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hakes.index.fault.Fuzz;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredBytesTest {
    @Test
    void theLayoutOfMetadataAndPatchesNeverChanges() {
        Metadata metadata = Metadata.of(Map.of("k", List.of(false, true, -65, 1.0, "\u00e9")));
        assertThat(metadata.toBytes()).isEqualTo(hex("016b 0605 01 02 038101 04000000000000f03f 0502c3a9"));
        assertThat(MetadataPatch.of(singletonMap("k", null)).toBytes()).isEqualTo(hex("016b 00"));
        assertThat(Metadata.of(Map.of("k", singletonMap("a", null))).toBytes()).isEqualTo(hex("016b 0701 0161 00"));
    }

    @Test
    void theLayoutOfFiltersNeverChanges() {
        List<Object> parts = List.of(
                Map.of(),
                Map.of("k", Map.of("$exists", false)),
                Map.of("k", true),
                Map.of("k", Map.of("$gt", 1)),
                Map.of("k", Map.of("$gte", 1)),
                Map.of("k", Map.of("$lt", 1)),
                Map.of("k", Map.of("$lte", 1)));
        assertThat(MetadataFilter.parse(Map.of("$or", parts), 32).toBytes())
                .isEqualTo(hex("0207 0100 0304016b 05016b060102 06016b0302 07016b0302 08016b0302 09016b0302"));
        List<Object> later =
                List.of(Map.of("k", Map.of("$prefix", "a")), Map.of("$id", 1), Map.of("$id", Map.of("$prefix", "a")));
        assertThat(MetadataFilter.parse(Map.of("$or", later), 32).toBytes())
                .isEqualTo(hex("0203 0a016b0161 0b010131 0c0161"));
    }

    @Test
    void metadataRoundTripsAndDamageIsRefusedOrStillValid() {
        fuzz(json -> Metadata.of(json.metadata()), Metadata::toBytes, Metadata::fromBytes);
    }

    @Test
    void patchesRoundTripAndDamageIsRefusedOrStillValid() {
        fuzz(json -> MetadataPatch.of(json.metadata()), MetadataPatch::toBytes, MetadataPatch::fromBytes);
    }

    @Test
    void filtersRoundTripAndDamageIsRefusedOrStillValid() {
        fuzz(json -> MetadataFilter.parse(json.filter(4), 32), MetadataFilter::toBytes, MetadataFilter::fromBytes);
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource({
        "016b, it ends early",
        "016b 06 ffffffff07, a length runs past the end",
        "016b 05 ffffffffffffffffff01, a length runs past the end",
        "016b 03 ffffffffffffffffff02, a varint exceeds 64 bits",
        "016b 0601 08, tag 8 is not that of a value",
        "016b 0702 0161 01 0161 02, a key is repeated",
        "016b 04 000000000000f07f, a double is not finite",
        "016b 05 03eda0bd, a string is not UTF-8",
        "016b 01 016b 02, a key is repeated",
        "016b 00, only a patch can remove a key",
        "00 01, a key must not be empty"
    })
    void damagedMetadataNamesTheCause(String bytes, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Metadata.fromBytes(hex(bytes)))
                .withMessageMatching("damaged metadata at byte \\d+: " + cause);
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource({
        "0100 00, bytes follow its end",
        "7f, tag 127 is not that of a filter",
        "05 016b 01, $in has no list of scalars",
        "05 016b 0601 00, $in has no list of scalars",
        "06 016b 01, a range is bounded by a boolean"
    })
    void aDamagedFilterNamesTheCause(String bytes, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MetadataFilter.fromBytes(hex(bytes)))
                .withMessageEndingWith(cause);
    }

    @Test
    void endlessNestingInBytesDoesNotOverflowTheStack() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MetadataFilter.fromBytes(hex("03".repeat(100_000))))
                .withMessageEndingWith("it is nested too deeply");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Metadata.fromBytes(hex("016b" + "0601".repeat(100_000))))
                .withMessageEndingWith("it is nested too deeply");
    }

    private static <T> void fuzz(
            Function<RandomJson, T> sample, Function<T, byte[]> encode, Function<byte[], T> decode) {
        RandomJson json = new RandomJson(3);
        List<T> originals = Stream.generate(() -> sample.apply(json)).limit(500).toList();
        originals.forEach(
                original -> assertThat(decode.apply(encode.apply(original))).isEqualTo(original));
        new Fuzz(5000, originals.stream().map(encode).toList())
                .run(
                        bytes -> assertThat(decode.apply(bytes))
                                .satisfies(value -> assertThat(decode.apply(encode.apply(value)))
                                        .isEqualTo(value)),
                        error -> error instanceof IllegalArgumentException
                                && error.getMessage().startsWith("damaged "));
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}
