"""Highlights puzzles for Pygments, which finds this through an entry point."""

import re

from pygments.lexer import RegexLexer, bygroups
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from cluework.base.source import DASHES
from cluework.dsl.puzzle import built_ins
from cluework.dsl.puzzle.vocabulary import spellings, words


class PuzzleLexer(RegexLexer):
    name = "Cluework puzzle"
    aliases = ("puz", "cluework")
    filenames = ("*.puz",)
    mimetypes = ("text/x-cluework",)

    tokens = {  # noqa: RUF012 (Pygments wants it so)
        "root": [
            (r"[\s\u200b\ufeff]+", Whitespace),
            (r"#.*", Comment.Single),
            (words.STRING, String),
            (words.any_of(words.DECLARATIONS), Keyword.Declaration),
            (rf"^{words.GRID_STATEMENT}|(?<=[\w)}}] )until\b(?= [\w(¬~])|cycle(?= ?\{{)", Keyword),
            (rf"{words.any_of(words.STATEMENTS)}|{words.CONCLUSION}", Keyword),
            (rf"(?i:therefore)\b(?=[,:]?\s*{words.FORMULA_START})", Keyword),
            (words.TRUTH, Keyword.Constant),
            (rf"{words.any_of([*words.EXPRESSION_WORDS, *words.ANY_CASE_WORDS])}|{words.QUANTIFIER}", Operator.Word),
            (rf"(?:(?<=[\w)\]] )|(?<=[)\]]))[vV]\b(?=\s*{words.FORMULA_START})", Operator.Word),
            (r"(?<=[}\d] )over\b", Keyword),
            (rf"({words.any_of(built_ins.BUILT_INS)})(\()", bygroups(Name.Builtin, Punctuation)),  # type: ignore[no-untyped-call]
            (r"\d+", Number.Integer),
            (r"___+", Punctuation),
            (rf":=|≔|{words.OPERATOR}|{'|'.join(map(re.escape, spellings.symbols()))}|[{DASHES}]", Operator),
            (rf"\\(?:{'|'.join(spellings.latex_commands())})(?![a-zA-Z])", Operator),
            (r"\\[a-zA-Z]+|\\.|[$/`]", Comment.Preproc),
            (r"[][(){},:;.…*'’\u2500-\u257f]", Punctuation),
            # Python's \w leaves out the combining marks that many scripts need inside a name.
            (r"\w[\w\u0300-\u1fff\u200c\u200d]*", Name),
        ]
    }
