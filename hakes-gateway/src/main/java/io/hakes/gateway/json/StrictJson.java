package io.hakes.gateway.json;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.refine.Vectors;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.exc.InputCoercionException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.EnumNamingStrategies;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.cfg.CoercionAction;
import tools.jackson.databind.cfg.CoercionInputShape;
import tools.jackson.databind.cfg.ContextAttributes;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.type.CollectionType;
import tools.jackson.databind.type.LogicalType;

/**
 * Creates the API's JSON mapper, which refuses unknown fields and does not coerce types, and translates its errors into
 * messages about the request rather than about Java classes.
 */
public final class StrictJson {
    private StrictJson() {}

    /** Returns a mapper that refuses a value past a limit before it has allocated the value. */
    public static JsonMapper mapper(LimitProperties limits) {
        // Jackson's limit is twice the longest allowed text, so a text just past its own limit gets that limit's error.
        long longest = Math.max(
                Vectors.MAX_DIMENSION * 2L * Float.BYTES,
                Math.max(limits.document().toBytes(), limits.metadata().toBytes()));
        JsonFactory factory = new Base64JsonFactory(JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(2 * Math.max(limits.filterDepth(), Metadata.MAX_DEPTH) + 16)
                        .maxStringLength(Math.clamp(2 * longest, 0, Integer.MAX_VALUE))
                        .build()));
        ValueDeserializerModifier boundLists = new ValueDeserializerModifier() {
            @Override
            public ValueDeserializer<?> modifyCollectionDeserializer(
                    DeserializationConfig config,
                    CollectionType type,
                    BeanDescription.Supplier description,
                    ValueDeserializer<?> usual) {
                return new BoundedListDeserializer(type.getContentType(), "");
            }
        };
        return JsonMapper.builder(factory)
                .defaultAttributes(ContextAttributes.getEmpty().withSharedAttribute(LimitProperties.class, limits))
                .addModule(new SimpleModule().setDeserializerModifier(boundLists))
                .enable(
                        DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                        DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
                .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
                .enumNamingStrategy(EnumNamingStrategies.LOWER_CASE)
                .withCoercionConfig(
                        LogicalType.Textual,
                        config -> Stream.of(
                                        CoercionInputShape.Integer,
                                        CoercionInputShape.Float,
                                        CoercionInputShape.Boolean)
                                .forEach(shape -> config.setCoercion(shape, CoercionAction.Fail)))
                .withCoercionConfig(
                        LogicalType.Float,
                        config -> config.setCoercion(CoercionInputShape.Integer, CoercionAction.TryConvert))
                .build();
    }

    /** Says what is wrong with a body, and where. */
    public static HakesException explain(JacksonException error, LimitProperties limits) {
        String message = error.getOriginalMessage();
        if (error instanceof StreamConstraintsException && message.contains("nesting depth")) {
            return ErrorCode.LIMIT_EXCEEDED.because(path(error) + " nests too deeply; the limit for a filter is "
                    + limits.filterDepth() + " levels, and for metadata " + Metadata.MAX_DEPTH);
        }
        if (error instanceof StreamConstraintsException && message.startsWith("String value")) {
            return ErrorCode.LIMIT_EXCEEDED.because(
                    path(error) + " is longer than any limit allows; that of a document is "
                            + limits.document().toBytes() + " bytes");
        }
        return (error instanceof InvalidValueException bad ? bad.code : ErrorCode.INVALID_REQUEST)
                .because(describe(error));
    }

    private static String describe(JacksonException error) {
        String path = path(error);
        return switch (error) {
            case InvalidValueException _ -> path + " " + error.getOriginalMessage();
            case UnrecognizedPropertyException unknown ->
                path + " is not a known field; the fields here are "
                        + unknown.getKnownPropertyIds().stream()
                                .map(Object::toString)
                                .sorted()
                                .collect(Collectors.joining(", "));
            case InputCoercionException _ -> path + " is out of range";
            case MismatchedInputException mismatch
            when mismatch.getTargetType() != null && !error.getOriginalMessage().startsWith("Trailing") ->
                path + " must be " + expected(mismatch.getTargetType());
            case StreamReadException _
            when error.getLocation() != null ->
                "the body is not valid JSON at line " + error.getLocation().getLineNr() + ", column "
                        + error.getLocation().getColumnNr() + ": " + brief(error);
            default -> "the body is not valid JSON: " + brief(error);
        };
    }

    /** Cuts off the end of a Jackson message, which names Jackson's own classes and features. */
    private static String brief(JacksonException error) {
        return error.getOriginalMessage()
                .replaceFirst("(?s)(:? enable `| \\(start marker| \\(for root| \\(bound as|, from `).*", "");
    }

    private static String path(JacksonException error) {
        StringBuilder path = new StringBuilder();
        for (JacksonException.Reference step : error.getPath()) {
            path.append(
                    step.getPropertyName() == null
                            ? "[" + step.getIndex() + "]"
                            : (path.isEmpty() ? "" : ".") + UserText.shorten(step.getPropertyName()));
        }
        return path.isEmpty() ? "the body" : path.toString();
    }

    private static String expected(Class<?> type) {
        if (type.isEnum()) {
            return "one of "
                    + Arrays.stream(type.getEnumConstants())
                            .map(value -> value.toString().toLowerCase(Locale.ROOT))
                            .collect(Collectors.joining(", "));
        }
        Map<Class<?>, String> scalars = Map.of(
                String.class,
                "a string",
                Boolean.class,
                "true or false",
                Long.class,
                "an integer",
                Integer.class,
                "an integer",
                Double.class,
                "a number");
        return scalars.getOrDefault(type, Collection.class.isAssignableFrom(type) ? "a list" : "an object");
    }
}
