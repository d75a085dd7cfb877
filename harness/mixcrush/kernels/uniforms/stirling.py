"""Stirling numbers of the second kind."""


def stirling_numbers(items: int, subsets: int) -> list[list[float]]:
    """Entry [i][j] counts the ways to split i items into j subsets, none of them empty."""
    table = [[1.0] + [0.0] * subsets]
    for _ in range(items):
        fewer = table[-1]
        table.append([0.0] + [j * fewer[j] + fewer[j - 1] for j in range(1, subsets + 1)])
    return table
