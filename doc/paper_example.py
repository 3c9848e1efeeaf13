"""The example of Kirillov and Sakamoto, length 12 with strings (3, 2, 1), beside the KKR labels."""

from sage_bethe_rc import BetheSolutions


def main() -> None:
    print("Each row reads: vacancy number, boxes, rigging.\n")
    print(f"{'':19}{'from the roots':18}{'by KKR':18}strings")
    for number, s in enumerate(BetheSolutions(12, configuration=[3, 2, 1]), 1):
        columns = [
            (f"#{number:<3} {s.word()}", 19),
            (repr(s.rigged_configuration()), 18),
            (repr(s.kkr_rigged_configuration()), 18),
            ("\n".join(map(repr, s.strings())), 0),
        ]
        blocks = [
            [line.ljust(width) for line in text.strip().splitlines()] for text, width in columns
        ]
        blocks[0] += [" " * 19] * 2
        print("\n".join(map("".join, zip(*blocks))), end="\n\n")
    chain = BetheSolutions(12)
    agreeing = sum(s.rigged_configuration() == s.kkr_rigged_configuration() for s in chain)
    print(
        f"The rule equals Sage's KKR bijection on {agreeing} of {chain.cardinality()} solutions.\n"
    )


if __name__ == "__main__":
    main()
