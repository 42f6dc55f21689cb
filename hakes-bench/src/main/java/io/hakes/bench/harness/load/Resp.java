package io.hakes.bench.harness.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Redis's protocol, RESP2. */
public final class Resp implements Protocol {
    private static final byte[] CRLF = {'\r', '\n'};

    /** Encodes a command. A byte array is sent as it is, and any other argument as its text. */
    public static byte[] command(List<?> arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(("*" + arguments.size() + "\r\n").getBytes(US_ASCII));
        for (Object argument : arguments) {
            byte[] bytes = argument instanceof byte[] raw
                    ? raw
                    : String.valueOf(argument).getBytes(US_ASCII);
            out.writeBytes(("$" + bytes.length + "\r\n").getBytes(US_ASCII));
            out.writeBytes(bytes);
            out.writeBytes(CRLF);
        }
        return out.toByteArray();
    }

    /** Decodes a whole response that is an array of bulk strings. */
    public static List<String> strings(ByteBuffer answer) throws IOException {
        List<String> strings = new ArrayList<>();
        for (int at = Lines.next(answer, 0); at < answer.limit(); at = skip(answer, at)) {
            int text = Lines.next(answer, at);
            strings.add(Lines.text(answer, text, text + Lines.number(answer, at + 1, 10)));
        }
        return strings;
    }

    @Override
    public ResponseState examine(ByteBuffer received) throws IOException {
        return skip(received, 0) < 0 ? ResponseState.INCOMPLETE : ResponseState.SUCCESS;
    }

    /** Returns the index after the value that starts at {@code from}, or -1 if its end has not arrived. */
    private static int skip(ByteBuffer bytes, int from) throws IOException {
        int end = Lines.next(bytes, from);
        if (end < 0) {
            return -1;
        }
        byte type = bytes.get(from);
        if (type == '-') {
            throw new IOException(
                    "Redis answered: " + Lines.text(bytes, from + 1, end).strip());
        }
        // A null has a length of -1, and nothing after its line.
        if (type == '$' && bytes.get(from + 1) != '-') {
            end += Lines.number(bytes, from + 1, 10) + CRLF.length;
        } else if (type == '*') {
            for (int left = Lines.number(bytes, from + 1, 10); left > 0 && end >= 0; left--) {
                end = skip(bytes, end);
            }
        }
        return end <= bytes.limit() ? end : -1;
    }
}
