package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Target;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.lang.reflect.ParameterizedType;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A request is the call's name, its {@link Target} and the call. A reply is a flag, then the answer or else an error's
 * code and detail. A change to any type of the contract needs a new {@link #ROOT}.
 */
public final class Wire {
    /** Where all the routes between services are. */
    public static final String ROOT = "/internal/v1";

    static final String CALLS = ROOT + "/calls";
    static final String CHECKPOINTS = ROOT + "/checkpoints/{collection}/{stream}";
    static final String CHECKPOINT_FILE = CHECKPOINTS + "/{file}";

    private static final Codec TARGET = Codec.of(Target.class);
    private static final Map<String, Signature> SIGNATURES =
            kinds(Call.class).collect(Collectors.toMap(Class::getSimpleName, Wire::signature));

    /** A call with its target. */
    public record Request(Target target, Call<?> call) {}

    private record Signature(Codec call, Codec answer) {}

    private Wire() {}

    public static byte[] encodeRequest(Target target, Call<?> call) {
        String name = call.getClass().getSimpleName();
        return Encoder.encode(out -> {
            TARGET.write(target, out.writeString(name));
            signature(name).call().write(call, out);
        });
    }

    public static Request decodeRequest(byte[] bytes) {
        return Decoder.decode(bytes, in -> {
            Signature signature = signature(in.readString());
            if (TARGET.read(in) instanceof Target target && signature.call().read(in) instanceof Call<?> call) {
                return new Request(target, call);
            }
            throw new IllegalArgumentException("the request lacks its target or its call");
        });
    }

    public static byte[] encodeAnswer(Call<?> call, Object answer) {
        return Encoder.encode(
                out -> signature(call.getClass().getSimpleName()).answer().write(answer, out.writeBoolean(true)));
    }

    public static byte[] encodeError(HakesException error) {
        return Encoder.encode(out ->
                out.writeBoolean(false).writeString(error.code().name()).writeString(HakesException.describe(error)));
    }

    /** Returns the answer, or throws the worker's error. */
    @SuppressWarnings("unchecked") // The codec was derived from R.
    public static <R> R decodeReply(Call<R> call, byte[] bytes) {
        return Decoder.decode(bytes, in -> {
            if (!in.readBoolean()) {
                throw ErrorCode.valueOf(in.readString()).because(in.readString());
            }
            Object answer = signature(call.getClass().getSimpleName()).answer().read(in);
            if (answer == null) {
                throw new IllegalArgumentException("the reply has neither an answer nor an error");
            }
            return (R) answer;
        });
    }

    private static Signature signature(String name) {
        Signature signature = SIGNATURES.get(name);
        if (signature == null) {
            throw new IllegalArgumentException("unknown call; do all services run the same release?");
        }
        return signature;
    }

    private static Signature signature(Class<?> call) {
        ParameterizedType contract = (ParameterizedType) call.getGenericInterfaces()[0];
        return new Signature(Codec.of(call), Codec.of(contract.getActualTypeArguments()[0]));
    }

    private static Stream<Class<?>> kinds(Class<?> type) {
        return type.isSealed() ? Arrays.stream(type.getPermittedSubclasses()).flatMap(Wire::kinds) : Stream.of(type);
    }
}
