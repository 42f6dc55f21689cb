package io.hakes.core.wire;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.Role;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.Lifetime;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes a type of the stage contract, by reflection on its declaration. A record is its components in
 * order, and each reference is preceded by a byte that tells whether it is null. Arrays are copied in bulk.
 */
record RecordCodec(BiConsumer<@Nullable Object, Encoder> writer, Function<Decoder, @Nullable Object> reader) {

    private static final Map<Class<?>, RecordCodec> LEAVES = Map.ofEntries(
            leaf(boolean.class, (value, out) -> out.writeBoolean(value), Decoder::readBoolean),
            leaf(int.class, (value, out) -> out.writeInt(value), Decoder::readInt),
            leaf(long.class, (value, out) -> out.writeLong(value), Decoder::readLong),
            leaf(Long.class, (value, out) -> out.writeLong(value), Decoder::readLong),
            leaf(float.class, (value, out) -> out.writeFloat(value), Decoder::readFloat),
            leaf(String.class, (value, out) -> out.writeString(value), Decoder::readString),
            leaf(byte[].class, (value, out) -> out.writeBytes(value), Decoder::readBytes),
            leaf(int[].class, (value, out) -> out.writeInts(value), Decoder::readInts),
            leaf(long[].class, (value, out) -> out.writeLongs(value), Decoder::readLongs),
            leaf(float[].class, (value, out) -> out.writeFloats(value), Decoder::readFloats),
            leaf(Role.class, (value, out) -> out.writeString(value.name()), in -> Role.valueOf(in.readString())),
            leaf(
                    MetadataFilter.class,
                    (value, out) -> out.writeBytes(value.toBytes()),
                    in -> MetadataFilter.fromBytes(in.readBytes())),
            leaf(
                    Metadata.class,
                    (value, out) -> out.writeBytes(value.toBytes()),
                    in -> Metadata.fromBytes(in.readBytes())),
            leaf(
                    MetadataPatch.class,
                    (value, out) -> out.writeBytes(value.toBytes()),
                    in -> MetadataPatch.fromBytes(in.readBytes())),
            leaf(
                    Expiry.class,
                    RecordCodec::writeExpiry,
                    in -> new Expiry(in.readLong(), in.readLong(), in.readBoolean())),
            leaf(Tuning.class, RecordCodec::writeTuning, RecordCodec::readTuning),
            leaf(StoredPoint.class, RecordCodec::writePoint, RecordCodec::readPoint));

    static RecordCodec of(Type type) {
        if (type instanceof ParameterizedType list && list.getRawType().equals(List.class)) {
            return nullable(listOf(of(list.getActualTypeArguments()[0])));
        }
        Class<?> plain = (Class<?>) type;
        RecordCodec codec = LEAVES.get(plain) instanceof RecordCodec leaf ? leaf : recordOf(plain);
        return plain.isPrimitive() ? codec : nullable(codec);
    }

    void write(@Nullable Object value, Encoder out) {
        writer.accept(value, out);
    }

    @Nullable
    Object read(Decoder in) {
        return reader.apply(in);
    }

    private static RecordCodec nullable(RecordCodec codec) {
        return new RecordCodec(
                (value, out) -> out.writeOptional(value, codec::write), in -> in.readBoolean() ? codec.read(in) : null);
    }

    private static RecordCodec listOf(RecordCodec element) {
        return new RecordCodec((value, out) -> out.writeList((List<?>) requireNonNull(value), element::write), in -> {
            List<@Nullable Object> values = new ArrayList<>();
            in.readList(from -> values.add(element.read(from)));
            return values;
        });
    }

    private static RecordCodec recordOf(Class<?> type) {
        RecordComponent[] components = requireNonNull(type.getRecordComponents(), type.getName());
        List<RecordCodec> codecs =
                Arrays.stream(components).map(each -> of(each.getGenericType())).toList();
        Class<?>[] types =
                Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
        try {
            Constructor<?> constructor = type.getConstructor(types);
            return new RecordCodec(
                    (value, out) -> writeRecord(value, components, codecs, out),
                    in -> readRecord(constructor, codecs, in));
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException(type + " is not public", e);
        }
    }

    private static void writeRecord(
            @Nullable Object value, RecordComponent[] components, List<RecordCodec> codecs, Encoder out) {
        try {
            for (int i = 0; i < components.length; i++) {
                codecs.get(i).write(components[i].getAccessor().invoke(value), out);
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Object readRecord(Constructor<?> constructor, List<RecordCodec> codecs, Decoder in) {
        @Nullable Object[] values = new Object[codecs.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = codecs.get(i).read(in);
        }
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "a malformed " + constructor.getDeclaringClass().getSimpleName(), e);
        }
    }

    /** Written without reflection, since every call has one. */
    private static void writeExpiry(Expiry expiry, Encoder out) {
        out.writeLong(expiry.now()).writeLong(expiry.upsertedBy()).writeBoolean(expiry.untimed());
    }

    private static void writeTuning(Tuning tuning, Encoder out) {
        out.writeInt(tuning.nprobe()).writeInt(tuning.candidates());
        out.writeOptional(
                tuning.earlyTermination(),
                (rule, to) -> to.writeDouble(rule.threshold()).writeInt(rule.patience()));
    }

    private static Tuning readTuning(Decoder in) {
        return Tuning.of(in.readInt(), in.readInt())
                .withEarlyTermination(in.readOptional(from -> new EarlyTermination(from.readDouble(), from.readInt())));
    }

    /** Written without reflection, since a search returns k points from each shard. */
    private static void writePoint(StoredPoint point, Encoder out) {
        out.writeLong(point.key())
                .writeLong(point.origin())
                .writeBoolean(true)
                .writeString(point.id())
                .writeFloat(point.score())
                .writeOptional(point.metadata(), (metadata, to) -> to.writeBytes(metadata.toBytes()))
                .writeOptional(point.document(), (document, to) -> to.writeString(document))
                .writeOptional(point.vector(), (vector, to) -> to.writeFloats(vector))
                .writeLong(point.lifetime().encoded())
                .writeInt(point.bytes());
    }

    private static StoredPoint readPoint(Decoder in) {
        long key = in.readLong();
        long origin = in.readLong();
        if (!in.readBoolean()) {
            throw new IllegalArgumentException("a point has no id");
        }
        return new StoredPoint(
                key,
                origin,
                in.readString(),
                in.readFloat(),
                in.readOptional(from -> Metadata.fromBytes(from.readBytes())),
                in.readOptional(Decoder::readString),
                in.readOptional(Decoder::readFloats),
                new Lifetime(in.readLong()),
                in.readInt());
    }

    @SuppressWarnings("unchecked") // Class.cast would refuse the box of a primitive type.
    private static <T> Map.Entry<Class<?>, RecordCodec> leaf(
            Class<T> type, BiConsumer<T, Encoder> writer, Function<Decoder, T> reader) {
        return Map.entry(
                type, new RecordCodec((value, out) -> writer.accept((T) requireNonNull(value), out), reader::apply));
    }
}
