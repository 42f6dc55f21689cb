package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.hakes.transfer.row.Point;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
    private static final String CLEAN = "id,text,n,embedding\na,Café,1.5,\"[0.5,-2]\"\nb,x,7,\"[1,0.25]\"\n";

    @TempDir
    Path folder;

    static Stream<String> spellings() {
        return Stream.of(
                CLEAN,
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r"),
                CLEAN.strip(),
                "\n" + CLEAN.replace("\nb", "\n\n   \n,,,\nb") + ",,,\n\n",
                CLEAN.replace("\n", ",\n"),
                CLEAN.replace(",", ", "),
                CLEAN.replace("id,text,n,embedding", " ID ,Text,n,EMBEDDING"),
                "Embeddings\n\n" + CLEAN,
                "Product embeddings,,,\nExported,2024\n" + CLEAN,
                "2024 01\n" + CLEAN,
                "Key,Content,Size,Vector\n" + CLEAN,
                "sep=;\nid;text;n;embedding\na;Café;1,5;[0.5,-2]\nb;x;7;[1,0.25]\n",
                "id;text;n;v2;v1\na;Café;1,5;-2;0,5\nb;x;7;2,5E-01;1\n",
                "id,text,n,emb[0],emb[1]\na,Café,\"1,5\",\"0,5\",-2\nb,x,7,1,\"0,25\"\n",
                "\t\"id\"\ttext\tn\tvector\n0\t\"a\"\tCafé\t1.5\t[0.5,-2]\n1\tb\tx\t7\t[1,0.25]\n",
                "Unnamed: 0|id|text|n|ada_embedding\n5|a|Café|1.5|{0.5,-2}\n2|b|x|7|{1,0.25}\n",
                ",text,n,0,1\na,Café,1.5,0.5,-2\nb,x,7,1,0.25\n");
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void everySpellingGivesTheCleanResult(String content) {
        isClean(read(content));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-32LE, true",
        "UTF-16LE, false",
        "UTF-16BE, false"
    })
    void unicodeEncodingsAreRecognised(String encoding, boolean marked) {
        String text = (marked ? Character.toString(0xfeff) : "") + CLEAN;
        isClean(Reading.of(folder.resolve("t.csv"), text.getBytes(Charset.forName(encoding))));
    }

    @Test
    void aCodePageIsNeverGuessed() {
        byte[] latin = CLEAN.getBytes(ISO_8859_1);
        assertThat(Reading.of(folder.resolve("t.csv"), latin).failure())
                .contains("line 2: the byte 0xE9", "--encoding");
        isClean(Reading.of(folder.resolve("t.csv"), latin, "--encoding", "windows-1252"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[0.5, -2.0]",
                "{0.5,-2}",
                "(5e-1, -2)",
                "[ 0.5\n -2. ]",
                "[[0.5 -2.]]",
                "0.5 -2",
                "0.5,-2",
                "[0,5; -2]",
                "[0,5 -2]",
                "array([ 0.5, -2. ], dtype=float32)",
                "tensor([0.5000, -2.0000], device='cuda:0')",
                "AAAAPwAAAMA="
            })
    void aVectorInOneCellIsReadHoweverItWasPrinted(String cell) {
        read("vector\n\"" + cell + "\"\n").gives(point("0", Map.of(), null, 0.5f, -2));
    }

    static Stream<Arguments> columns() {
        return Stream.of(
                arguments("12|12a", "12", "12a"),
                arguments("10115|01067", "10115", "01067"),
                arguments("+4930|+331", "+4930", "+331"),
                arguments("1|99999999999999999999", "1", "99999999999999999999"),
                arguments("9007199254740993|0.5", 9007199254740993L, 0.5),
                arguments("DE|NA", "DE", "NA"),
                arguments("3|NA", 3L, null),
                arguments("TRUE|false", true, false),
                arguments("1,234|1,5", 1.234, 1.5),
                arguments("1,234|1,234.5", 1234L, 1234.5),
                arguments("1.234|1.234,5", 1234L, 1234.5),
                arguments("['a', 'b']|[1]", List.of("a", "b"), List.of(1L)),
                arguments("\" kept \"| trimmed ", " kept ", "trimmed"));
    }

    @ParameterizedTest
    @MethodSource("columns")
    void aColumnTakesTheTypeThatAllItsCellsFit(String cells, Object first, Object second) {
        assertThat(read("vector;c\n[1];" + cells.replace("|", "\n[1];")).all())
                .extracting(point -> point.metadata().get("c"))
                .containsExactly(first, second);
    }

    @Test
    void aColumnThatIsMostlyNumbersSaysWhyItIsText() {
        assertThat(read("vector,c\n[1],5\n[1],#DIV/0!\n").notes())
                .contains("'c' is imported as text", "line 3 has '#DIV/0!'");
    }

    @Test
    void aNumberWithTwoReadingsNeedsTheFileOrTheUserToSettleIt() {
        String open = "vector;c\n[1];7\n[1];1,234\n";
        assertThat(read(open).failure()).contains("line 3: '1,234' in column 'c'", "--decimal");
        assertThat(read(open, "--decimal", "comma").all().getLast().metadata()).containsEntry("c", 1.234);
        assertThat(read(open, "--decimal", "point").all().getLast().metadata()).containsEntry("c", 1234L);
        read("v0;v1;c\n1,234;0,5;1,234\n").gives(point("0", Map.of("c", 1.234), null, 1.234f, 0.5f));
    }

    @Test
    void flagsOverrideTheUsualNames() {
        String file = "id,sku,text,title,a_0,a_1,vector\n1,s,t,u,3,4,[9]\n";
        read(file, "--id", "SKU", "--text", "title", "--vector", "a_", "--skip", "vector")
                .gives(point("s", Map.of("id", 1L, "text", "t"), "u", 3, 4));
        assertThat(read(file, "--id", "", "--text", "").all().getFirst().metadata())
                .containsKeys("id", "text");
        assertThat(read(file, "--id", "key").failure()).contains("no column 'key' among 'id', 'sku'");
        assertThat(read(file, "--text", "body").failure()).contains("no column 'body'");
    }

    @Test
    void aColumnOfJsonMetadataIsOpenedUp() {
        read("embedding,cmetadata\n[1],\"{\"\"page\"\": 3}\"\n").gives(point("0", Map.of("page", 3L), null, 1));
    }

    /** A slash stands for a line end. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            id,v0,v1/a,1,2/b,3            | line 3: the row has 2 cells, and the header has 3
            id,vector/a,[1,2]             | line 2: the row has 3 cells, and the header has 2; a cell that holds ','
            id,v0,v1/a,1,2/b,3,           | line 3: vector[1] is empty
            id,v0,v1/a,1,2/b,3,nan        | line 3: vector[1] is 'nan', not a finite number
            id,v0,v1/a,1,2f               | line 2: vector[1] is '2f'
            id,v0,v1/a,1,1e39             | line 2: vector[1] is too large for a float32
            id;v0;v1/a;0,5;1/b;0.5;1      | line 3: the vector has '0.5', and the file's decimal mark is ','
            id;v0;v1/a;1,234;1            | line 2: '1,234' in column 'v0' could be thousands or a fraction
            vector,sizes/[1],"1,2"        | line 2: '1,2' in column 'sizes' could be a number or text
            id,v0,v1,v3/a,1,2,3           | line 1: the columns 'v0' to 'v3' lack number 2
            id,vector/a,[1]/Total,        | line 3: the vector is empty
            id,vector/a,[1]/,[2]          | line 3: the id is empty
            id,vector/1.23457E+17,[1]     | line 2: the id '1.23457E+17' was rounded by a spreadsheet
            id,vector/a,"[1, 2"           | line 2: the vector does not end in ']'
            id,vector/a,"[1,,2]"          | line 2: vector[1] is empty
            id,vector/a,"[0,5, 1,25]"     | line 2: the vector '0,5, 1,25' seems to have commas both
            id,vector/a,unknown           | line 2: the vector is 'unknown', neither numbers nor base64
            vector,t/[1],a/[2],"b/[3],c   | line 3: a quote is opened and never closed
            id,vector,embedding/a,[1],[2] | line 1: each of 'vector', 'embedding' could be the vector
            vector,c,c/[1],2,3            | line 1: two columns are named 'c'
            id,address1,address2/a,1,2    | line 1: found no vector among 'id', 'address1', 'address2'
            7,0.5,0.25/8,0.1,0.2          | line 1: there is no header, and the first column could be ids
            """)
    void whatIsDamagedOrAmbiguousIsRefusedWithItsLine(String content, String message) {
        assertThat(read(content.replace('/', '\n')).failure()).startsWith("t.csv, " + message);
    }

    @Test
    void rolesAreFoundInAnyLetterCaseAndAMetadataKeyKeepsItsOwn() {
        Reading reading = read("ID,TEXT,inStock,VECTOR,NOTE\nA,Tea,TRUE,[1],x\n", "--skip", "note");

        reading.gives(point("A", Map.of("inStock", true), "Tea", 1));
        assertThat(reading.notes()).contains("metadata from 'inStock'");
    }

    @Test
    void idsThatWereAllSavedAsFloatsAreIntegersAgain() {
        assertThat(read("id,vector\n1.0,[1]\n20.0,[1]\n").all()).map(Point::id).containsExactly("1", "20");
        assertThat(read("id,vector\n1.0,[1]\n1.1,[1]\n").all()).map(Point::id).containsExactly("1.0", "1.1");
    }

    @Test
    void aFilesTextCannotBreakTheMessagesLine() {
        assertThat(read("vector\n\"[1,a\nb\033[2J]\"\n").failure()).contains("'a\\x0ab\\x1b[2J'");
    }

    private Reading read(String content, String... flags) {
        return Reading.of(folder.resolve("t.csv"), content.getBytes(UTF_8), flags);
    }

    private static void isClean(Reading reading) {
        reading.gives(point("a", Map.of("n", 1.5), "Café", 0.5f, -2), point("b", Map.of("n", 7L), "x", 1, 0.25f));
    }
}
