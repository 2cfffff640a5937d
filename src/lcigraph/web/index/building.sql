-- Makes the index of pages from a ledger's rows (typed.*) and statements.
-- Paths are IRIs without the base. Functions such as path_of and step are defined in building.py.
-- building.py first fills these scratch tables (subject, value, language), each from its property.
-- link refers_to         lci:refersTo
-- link version_of        dcterms:isVersionOf
-- link cas               lci:cas
-- link category          lci:category
-- link within            lci:within
-- link place             lci:place
-- link specification     iso:receivingEnvironmentSpecification
-- link result_module     lci:byModule
-- link broader           skos:broader
-- link scheme            skos:inScheme
-- text label             rdfs:label
-- text name              lci:name
-- text identifier        dcterms:identifier
-- text version           lci:version
-- text location          lci:location
-- text year              lci:year
-- text version_key       lci:versionKey
-- text type              lci:dataSetType
-- text flow_type         lci:flowType
-- text reference_unit    lci:referenceUnit
-- text reference_amount  lci:referenceAmount
-- text base_amount       lci:referenceBaseAmount
-- text base_unit         lci:referenceBaseUnit
-- text indicator_id      lci:indicatorId
-- text flow_id           lci:flowId
-- text reference_name    lci:referenceName
-- text licence           lci:licence
-- text area_label        iso:areaDescription
-- text technology_label  iso:technicalContentAndFunctionality
-- text comment_label     iso:otherInformation
-- text concept_label     skos:prefLabel

CREATE INDEX shared_path ON shared (path);
CREATE INDEX links_path ON links (path);
CREATE TABLE records (
    id INTEGER PRIMARY KEY,  -- in the order of lists: by kind, then by name
    path, kind, collection, data_set, identifier TEXT, version, name, other_names,
    type, location, year, cas, category, unit,
    uses,  -- how many processes have this flow
    is_present,  -- false for a flow that is known only from inputs and outputs
    is_newest,  -- in its collection
    age  -- 1 for the version to which the version-free IRI leads, 2 for the one before, ...
);

CREATE TEMP TABLE raw_exchanges AS
SELECT path_of(record) AS record, path_of(record) || part AS part,
    iif(path_of(product) GLOB 'product/*', NULL, path_of(product)) AS flow,
    iif(path_of(product) GLOB 'product/*' AND role IN ('function', 'supplied'), path_of(product), NULL)
        AS product,
    path_of(cas) AS cas, path_of(elementary_flow) AS elementary, name,
    role_of(role, direction, environment != '' OR "group" != '') AS role,
    as_text(amount) AS amount, unit, environment, "group", is_reference, kind,
    amount * coalesce(abs(outflow_per_unit), 1) AS base_amount,
    iif(outflow_per_unit IS NULL, unit, outflow_unit) AS base_unit
FROM typed.Exchange;
CREATE INDEX temp.raw_exchanges_flow ON raw_exchanges (flow, record);
CREATE INDEX temp.raw_exchanges_reference ON raw_exchanges (record) WHERE is_reference;

CREATE TEMP TABLE raw_records AS
SELECT r.subject AS path, r.value AS data_set, 1 AS is_present,
    step(r.subject, 1) AS kind, step(r.subject, 0) AS collection,
    (SELECT value FROM identifier WHERE subject = r.subject) AS identifier,
    coalesce((SELECT value FROM version WHERE subject = r.subject), '') AS version,
    (SELECT value FROM name WHERE subject = r.subject) AS name,
    (SELECT json_group_array(json_array(value, language)) FROM label WHERE subject = r.subject) AS labels,
    coalesce(
        label_of((SELECT value FROM flow_type WHERE subject = r.subject)),
        (SELECT value FROM type WHERE subject = r.subject), ''
    ) AS type,
    coalesce((SELECT value FROM location WHERE subject = r.subject), '') AS location,
    coalesce((SELECT value FROM year WHERE subject = r.subject), '') AS year,
    coalesce((SELECT substr(value, 5) FROM cas WHERE subject = r.subject), '') AS cas,
    coalesce((SELECT min(value) FROM category WHERE subject = r.subject), '') AS category,
    coalesce((SELECT value FROM reference_unit WHERE subject = r.subject), '') AS unit,
    coalesce((SELECT value FROM version_key WHERE subject = r.subject), '') AS version_key
FROM version_of r;
CREATE INDEX temp.raw_records_data_set ON raw_records (data_set);

-- Flows that have no data set, and are known only from inputs and outputs.
INSERT INTO raw_records
SELECT flow, flow, 0, 'flow', step(min(part), 0), step(flow, 1), '', nullif(name, ''),
    (SELECT json_group_array(json_array(value, language)) FROM label WHERE subject = part),
    coalesce(nullif(label_of((SELECT min(value) FROM flow_type WHERE subject = flow)), 'Unknown'), ''),
    '', '', coalesce(substr(cas, 5), ''), '', '', ''
FROM raw_exchanges
WHERE flow GLOB 'flow/*' AND flow NOT IN (SELECT data_set FROM raw_records)
GROUP BY flow;

-- Processes may share name, place and reference. Their hint is from the text that differs most often
-- among them. Where not even that and the year tell them apart, it ends in the id.
CREATE TEMP TABLE namesakes AS
SELECT path, data_set, identifier, year,
    json_array(collection, name, location, (SELECT value FROM reference_name WHERE subject = path)) AS namesake_key
FROM raw_records WHERE kind = 'process';
DELETE FROM namesakes WHERE namesake_key IN (SELECT namesake_key FROM namesakes GROUP BY namesake_key HAVING count(DISTINCT data_set) = 1);
CREATE INDEX temp.namesakes_path ON namesakes (path);
CREATE TEMP TABLE namesake_texts AS
SELECT namesake_key, path, field, value, min(language != 'en') FROM (
    SELECT 1 AS field, * FROM area_label
    UNION ALL SELECT 2, * FROM technology_label UNION ALL SELECT 3, * FROM comment_label
) JOIN namesakes ON path = record_of(subject) GROUP BY path, field;
CREATE TABLE hints (path PRIMARY KEY, hint) WITHOUT ROWID;
INSERT INTO hints
WITH ranked_fields AS (
    SELECT namesake_key, field, row_number() OVER (PARTITION BY namesake_key ORDER BY count(DISTINCT value) DESC, field) AS place
    FROM namesake_texts GROUP BY namesake_key, field
), excerpts AS (
    SELECT namesake_key, field, value, excerpt(value, lag(value) OVER texts, lead(value) OVER texts) AS hint
    FROM (SELECT DISTINCT namesake_key, field, value FROM namesake_texts JOIN ranked_fields USING (namesake_key, field) WHERE place = 1)
    WINDOW texts AS (PARTITION BY namesake_key ORDER BY value)
), hinted AS (
    SELECT n.*, hint FROM namesakes n
    LEFT JOIN (SELECT path, hint FROM namesake_texts JOIN excerpts USING (namesake_key, field, value)) USING (path)
)
SELECT path, CASE WHEN min(data_set) OVER alike = max(data_set) OVER alike THEN coalesce(hint, '')
    ELSE coalesce(hint || ' · ', '') || 'id ' || identifier END
FROM hinted WINDOW alike AS (PARTITION BY namesake_key, year, hint);

INSERT INTO records
SELECT NULL, path, kind, collection, data_set, identifier, version, coalesce(name, identifier),
    other_names(name, labels), type, location, year, cas, category, unit,
    (SELECT count(DISTINCT step(record, 0) || ' ' || value)
     FROM raw_exchanges JOIN version_of ON subject = record WHERE flow = data_set),
    is_present,
    rank() OVER (PARTITION BY data_set, collection ORDER BY version_key DESC) = 1,
    row_number() OVER (PARTITION BY data_set ORDER BY version_key DESC, path)
FROM raw_records
ORDER BY kind_order(kind), name IS NULL, fold(coalesce(name, identifier)), category, path;
CREATE UNIQUE INDEX records_path ON records (path);
CREATE INDEX records_data_set ON records (data_set, age);
CREATE INDEX records_cas ON records (cas) WHERE is_newest;
CREATE INDEX records_location ON records (location, collection) WHERE is_newest;
CREATE INDEX records_kind ON records (collection, kind, is_present, is_newest);
-- The data sets of one activity have one id and one name, and differ in their product.
UPDATE records SET name = name || coalesce(' (' || (
    SELECT min(e.name) FROM raw_exchanges e WHERE e.record = path AND is_reference AND e.name != ''
) || ')', '')
WHERE kind = 'process' AND (identifier, name) IN (
    SELECT identifier, name FROM records WHERE kind = 'process'
    GROUP BY identifier, name, collection HAVING count(DISTINCT data_set) > 1
);

-- An EPD lists some of its indicators as inputs and outputs, whose amounts are those of its modules.
CREATE TEMP TABLE by_module AS
SELECT DISTINCT record_of(subject) AS record, lower(i.value) AS flow_id
FROM indicator_id i JOIN result_module USING (subject);
CREATE INDEX temp.by_module_record ON by_module (record);

-- The inputs and outputs of the newest version of each process, for the pages of flows.
CREATE TABLE exchanges AS
SELECT r.id AS record, flow, product, elementary, substr(e.cas, 5) AS cas, e.name, role, amount,
    e.unit, e.kind, base_amount, base_unit,
    compartment_text("group", environment, (
        SELECT min(iif(value GLOB '*/term/*/*', step(value, -1), label_of(value)))
        FROM specification WHERE subject = part
    )) AS compartment,
    amount IS NULL AND lower(step(flow, 1)) IN (
        SELECT flow_id FROM by_module WHERE record = e.record
    ) AS is_by_module
FROM raw_exchanges e JOIN records r ON r.path = e.record
WHERE is_newest ORDER BY r.id, part;
CREATE INDEX exchanges_flow ON exchanges (flow, role);
CREATE INDEX exchanges_product ON exchanges (product, role) WHERE product NOT NULL;
CREATE INDEX exchanges_elementary ON exchanges (elementary, role) WHERE elementary NOT NULL;
CREATE INDEX exchanges_cas ON exchanges (cas, role);

-- The reference amount of each process, and the places that it lies in.
CREATE TABLE bases (record INTEGER PRIMARY KEY, amount, unit, name, base_amount REAL, base_unit);
INSERT INTO bases
SELECT id, coalesce((SELECT value FROM reference_amount WHERE subject = path), ''), unit,
    coalesce((SELECT value FROM reference_name WHERE subject = path), ''),
    (SELECT value FROM base_amount WHERE subject = path), (SELECT value FROM base_unit WHERE subject = path)
FROM records WHERE kind IN ('process', 'model');
CREATE TABLE places (place, record INTEGER, is_own, PRIMARY KEY (place, record)) WITHOUT ROWID;
INSERT OR IGNORE INTO places
SELECT iif(value GLOB 'place/*', value, 'place/' || label_of(value)), id,
    value IN (SELECT p.value FROM place p WHERE p.subject = path)
FROM within JOIN records ON path = subject
WHERE is_newest AND (value GLOB 'place/*' OR label_of(value) != value);

-- Who names whom as its supplier, in an input or in a life cycle model. The data sets of one activity
-- have one id, so the supplier is the one that offers the product. It may not be here at all.
CREATE TEMP TABLE offered AS
SELECT supplier_key, product, min(data_set) AS data_set
FROM typed.Process JOIN typed.Exchange USING (record) WHERE role = 'function' GROUP BY 1, 2;
CREATE TEMP TABLE instances AS
SELECT i.record, i.id, coalesce(path_of(min(p.data_set)), 'process/' || i.process) AS data_set
FROM typed.Instance i LEFT JOIN typed.Process p ON p.supplier_key = i.process GROUP BY 1, 2;
CREATE TEMP TABLE supply_links AS
SELECT path_of(record) AS stated_in, coalesce(path_of(data_set), 'process/' || supplier) AS supplier,
    NULL AS consumer, name AS product
FROM typed.Exchange e LEFT JOIN offered o ON supplier_key = supplier AND o.product = e.product
WHERE role = 'supplied' AND supplier != '' AND (data_set NOT NULL OR NOT instr(supplier, '/'))
UNION ALL
SELECT path_of(link.record), s.data_set, c.data_set,
    coalesce((SELECT name FROM records WHERE data_set = path_of(link.input) AND age = 1), '')
FROM typed.Connection link
JOIN instances s ON s.record = link.record AND s.id = link.supplier
JOIN instances c ON c.record = link.record AND c.id = link.consumer;
CREATE TABLE supplies AS
SELECT customer, supplier, product, CASE WHEN min(model) THEN min(model) END AS model FROM (
    SELECT id AS customer, supplier, product, 0 AS model
    FROM supply_links JOIN records ON path = stated_in WHERE kind = 'process'
    UNION ALL
    SELECT c.id, supplier, product, m.id
    FROM supply_links JOIN records m ON m.path = stated_in AND m.is_newest
    JOIN records c ON c.data_set = consumer
)
GROUP BY customer, supplier, product ORDER BY customer, product, supplier;
CREATE INDEX supplies_customer ON supplies (customer);
CREATE INDEX supplies_supplier ON supplies (supplier);

CREATE TEMP TABLE raw_factors AS
SELECT path_of(record) AS method, part, path_of(flow) AS flow, location,
    rtrim(direction, 's') AS direction, as_text(value) AS value, nullif(name, '') AS stated_name,
    unit, compartment
FROM typed.Factor;
CREATE TABLE factors AS
SELECT m.id AS record, flow, f.location, direction, value,
    coalesce(r.name, stated_name, step(flow, 1), '') AS name,
    part, f.unit, compartment, (SELECT value FROM flow_id WHERE subject = method || part) AS flow_id
FROM raw_factors f JOIN records m ON m.path = f.method
LEFT JOIN records r ON r.data_set = flow AND r.age = 1
ORDER BY m.id, r.id IS NULL, r.id, flow, f.location, part;
CREATE INDEX factors_record ON factors (record);
CREATE INDEX factors_part ON factors (record, part);
CREATE INDEX factors_flow ON factors (flow);

-- Which records refer to each data set.
CREATE TABLE mentions (data_set, record INTEGER, PRIMARY KEY (data_set, record)) WITHOUT ROWID;
INSERT OR IGNORE INTO mentions
SELECT value, id FROM refers_to JOIN records ON path = record_of(subject)
WHERE is_newest AND value != data_set ORDER BY 1, 2;

-- Categories, their systems, and the terms that collections add to nomenclatures.
CREATE TABLE concepts (path PRIMARY KEY, name, broader) WITHOUT ROWID;
INSERT INTO concepts
SELECT subject,
    coalesce(
        (SELECT value FROM concept_label WHERE subject = c.subject ORDER BY language != 'en', value),
        step(subject, -1)
    ),
    coalesce(
        (SELECT min(value) FROM broader WHERE subject = c.subject AND value GLOB '*/category/*'),
        (SELECT min(value) FROM scheme WHERE subject = c.subject), ''
    )
FROM (SELECT subject FROM concept_label
      UNION SELECT value FROM scheme WHERE value GLOB '*/*/*' AND value NOT GLOB '*://*') c
WHERE subject GLOB '*/category/*' OR subject GLOB '*/term/*'; -- not those that RDF brought along
CREATE INDEX concepts_broader ON concepts (broader);

-- A record is a member of its categories and of all above them.
CREATE TABLE members (category, record INTEGER, PRIMARY KEY (category, record)) WITHOUT ROWID;
INSERT OR IGNORE INTO members
WITH RECURSIVE above (category, wider) AS (
    SELECT DISTINCT value, value FROM category
    UNION SELECT category, broader FROM above JOIN concepts ON path = wider WHERE broader != ''
)
SELECT wider, id FROM category c
JOIN above ON above.category = c.value JOIN records ON path = c.subject
WHERE is_newest ORDER BY 1, 2;

CREATE TABLE licences AS
SELECT DISTINCT step(subject, 0) AS collection, value AS term FROM licence ORDER BY 1, 2;
