from tests.pages.driving import open_app, press, upload, words

TWO_COSTS = "Name,Base,Gain,Cost ($),Cost (k$),People\nA,1,30,2,9,10\nB,5,40,3,9,20\n"


def role(app, label):
    return next(box for box in app.selectbox if box.label.startswith(label))


def test_an_upload_that_needs_a_decision_leads_here_and_can_be_finished():
    app = upload(open_app(sample="classroom"), "plan.csv", TWO_COSTS)
    assert "choose a column" in words(app.info)
    app.switch_page("pages/your_data.py").run()
    role(app, "Cost").select("Cost ($)")
    role(app, "Size").select("People")
    for toggle in app.toggle:
        toggle.set_value(True)
    app.run()
    next(box for box in app.number_input if "for this table" in box.label).set_value(25.0).run()
    problem = press(app, "Use this table").session_state["visit"].problem
    assert (problem.cost.tolist(), problem.gain.tolist(), problem.budget) == ([20, 60], [3, 2], 25)


def test_an_ambiguous_number_is_asked_about():
    app = upload(open_app("your_data"), "a.csv", "project;gain;cost\nA;2;1,200\nB;3;2,500\n")
    assert "1,200" in words(app.info)
    role(app, "Decimal mark").set_value(",").run()
    assert press(app, "Use this table").session_state["visit"].problem.cost.tolist() == [1.2, 2.5]


def test_an_empty_table_cannot_be_used_and_loses_nothing():
    app = press(press(open_app("your_data"), "Start an empty table"), "Use these edits")
    assert "cannot be used yet" in words(app.error)
    assert len(app.session_state["visit"].problem.projects) == 20


def test_units_reach_the_other_pages():
    app = open_app("your_data", sample="classroom")
    app.text_input[0].set_value("smiles").run()
    assert "within 9 smiles" in words(app.switch_page("app.py").run().markdown)
