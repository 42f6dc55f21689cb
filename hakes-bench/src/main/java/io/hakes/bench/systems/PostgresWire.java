package io.hakes.bench.systems;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.load.Lines;
import io.hakes.bench.harness.load.Protocol;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * PostgreSQL's protocol, version 3, for a server that asks for no password. A message is a type byte, a big-endian
 * length that counts itself, and a body. A response is every message up to ReadyForQuery.
 *
 * @param setup statements that each new connection runs, such as {@code SET} and {@code PREPARE}
 */
record PostgresWire(List<String> setup) implements Protocol {
    static final String USER = "bench";

    private static final int VERSION = 3 << 16;
    private static final int HEADER = 1 + Integer.BYTES;
    private static final short BINARY = 1;

    /** Encodes a simple query, whose results come as text. */
    static byte[] query(String sql) {
        return message('Q', (sql + '\0').getBytes(UTF_8));
    }

    /** Encodes Bind, Execute and Sync for a prepared statement. Its parameters and its results are all binary. */
    static byte[] execute(String statement, byte[]... parameters) {
        // The portal has no name.
        byte[] names = ('\0' + statement + '\0').getBytes(UTF_8);
        int values = Stream.of(parameters)
                .mapToInt(value -> Integer.BYTES + value.length)
                .sum();
        ByteBuffer bind =
                ByteBuffer.allocate(names.length + values + 5 * Short.BYTES).put(names);
        bind.putShort((short) 1).putShort(BINARY).putShort((short) parameters.length);
        for (byte[] value : parameters) {
            bind.putInt(value.length).put(value);
        }
        bind.putShort((short) 1).putShort(BINARY);
        // Execute names the same portal, and a limit of zero asks for all its rows.
        byte[] rest = concat(message('E', new byte[1 + Integer.BYTES]), message('S', new byte[0]));
        return concat(message('B', bind.array()), rest);
    }

    /** Returns the first column, which must not be null, of each row in a whole response. */
    static List<ByteBuffer> firstColumn(ByteBuffer answer) {
        List<ByteBuffer> values = new ArrayList<>();
        for (int at = 0; at < answer.limit(); at += 1 + answer.getInt(at + 1)) {
            if (answer.get(at) == 'D') {
                int column = at + HEADER + Short.BYTES;
                values.add(answer.slice(column + Integer.BYTES, answer.getInt(column)));
            }
        }
        return values;
    }

    @Override
    public void handshake(Connection connection) throws IOException {
        byte[] options = ("user\0" + USER + "\0database\0postgres\0\0").getBytes(UTF_8);
        int length = 2 * Integer.BYTES + options.length;
        connection.call(ByteBuffer.allocate(length)
                .putInt(length)
                .putInt(VERSION)
                .put(options)
                .array());
        for (String statement : setup) {
            connection.call(query(statement));
        }
    }

    @Override
    public ResponseState examine(ByteBuffer received) throws IOException {
        int at = 0;
        while (at + HEADER <= received.limit()) {
            int end = at + 1 + received.getInt(at + 1);
            if (end > received.limit()) {
                break;
            }
            if (received.get(at) == 'Z') {
                return ResponseState.SUCCESS;
            }
            if (received.get(at) == 'E') {
                // Each field of an error starts with a letter, and M is the message.
                String fields = Lines.text(received, at + HEADER, end);
                throw new IOException("PostgreSQL answered: " + fields.replaceFirst("(?s).*?\0M([^\0]*).*", "$1"));
            }
            at = end;
        }
        return ResponseState.INCOMPLETE;
    }

    private static byte[] message(char type, byte[] body) {
        return ByteBuffer.allocate(HEADER + body.length)
                .put((byte) type)
                .putInt(Integer.BYTES + body.length)
                .put(body)
                .array();
    }

    private static byte[] concat(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }
}
