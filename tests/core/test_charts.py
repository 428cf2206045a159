from labsite.core.documents.charts import chart_uri, new_chart, with_legend


def test_a_legend_of_long_labels_fits_the_chart():
    axes = new_chart(size=(5.6, 3))
    for number in range(4):
        axes.plot([0, 1], [0, number], label=f"Calibrations, adjustments taken out, {number}")
    (legend,) = with_legend(axes).figure.legends
    assert len(legend.texts) == 4 and legend.get_window_extent().width <= axes.figure.bbox.width
    assert chart_uri(axes).startswith("data:image/svg+xml")
